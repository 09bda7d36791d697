// The features of a phrase-based model, their weights, and the settings of the search.
// Python fills these in from a moses.ini and checks them; `first` is a feature's place among the weights.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "decoder/orientation.hpp"
#include "decoder/phrase_table.hpp"
#include "decoder/reordering_table.hpp"
#include "decoder/sentence.hpp"
#include "lm/model.hpp"

namespace tartib::decoder {

using lm::kLn10;

struct TableFeature {
  std::shared_ptr<PhraseTable> table;
  std::string name;  // its sparse features are name_key
  int first, score_count;
  std::vector<int> input_factors, output_factors;
  size_t limit;  // translations kept for each source phrase; 0 keeps all
};

struct LanguageModelFeature {
  std::shared_ptr<lm::Model> model;
  int first;
  int factor;
  bool counts_unknown;  // in a second score
};

struct ReorderingFeature {
  // For each orientation, its column of the table. Column c is score first + c.
  using Columns = std::array<int, kOrientations>;

  std::shared_ptr<ReorderingTable> table;
  int first;
  int input_factor;
  std::optional<int> output_factor;
  Reference reference;
  std::optional<Columns> backward, forward;
  std::vector<float> default_scores;  // logarithms, for pairs that the table lacks; empty scores them 0
};

struct Model {
  std::vector<float> weights;
  std::unordered_map<std::string, float> sparse_weights;
  std::vector<TableFeature> tables;
  std::vector<LanguageModelFeature> language_models;
  std::vector<ReorderingFeature> reorderings;
  std::optional<int> distortion, word_penalty, phrase_penalty, unknown_word_penalty, preordering;

  float weight(std::optional<int> feature) const { return feature ? weights[*feature] : 0; }
  float weight(const std::string& sparse_feature) const {
    const auto found = sparse_weights.find(sparse_feature);
    return found == sparse_weights.end() ? 0 : found->second;
  }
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
