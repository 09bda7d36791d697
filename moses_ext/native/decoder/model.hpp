// A phrase-based model, and the settings of the search. Python fills these in from a moses.ini.
#pragma once

#include <vector>

#include "features/factory.hpp"

namespace tartib::decoder {

using features::DenseValue, features::FeatureValues, features::Option, features::Progress, features::Range,
    features::SourceWord, features::Table, features::TargetPhrase;

struct DecodingStep {
  Table table;
  bool generates;                   // target factors from target factors, and not from the source
  std::vector<int> factors_so_far;  // of the target, with this step's
};

// A way to make translation options. Its first step translates.
struct Path {
  std::vector<DecodingStep> steps;
  bool backs_off;  // it serves only a word that no other path translates

  const Table& first_table() const { return steps[0].table; }
};

struct Model {
  features::Weights weights;
  std::vector<Path> paths;
  std::vector<features::Factory> features;
};

struct SearchOptions {
  int distortion_limit;  // negative for none
  int max_phrase_length;
  size_t stack_size;  // 0 for no limit
  float beam_width;   // how far below a stack's best a hypothesis may score
  bool cube_pruning;
  size_t pop_limit;
  size_t diversity;   // hypotheses for each coverage, even beyond the pop limit
  bool drop_unknown;  // unless they hold a digit
};

}  // namespace tartib::decoder
