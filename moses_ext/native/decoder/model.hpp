// A phrase-based model, and the settings of the search. Python fills these in from a moses.ini.
#pragma once

#include <vector>

#include "features/factory.hpp"

namespace tartib::decoder {

using features::DenseValue, features::FeatureValues, features::Option, features::Progress, features::Range,
    features::SourceWord, features::Table, features::TargetPhrase;

struct Model {
  features::Weights weights;
  std::vector<Table> tables;  // where the options come from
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
