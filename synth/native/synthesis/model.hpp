// The features of a synthesis model, their weights, and the settings of the search.
// Python fills these in from a moses.ini and checks them.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "features/language_models.hpp"
#include "learning/weights.hpp"

namespace tartib::synthesis {

constexpr BinaryFormat kWeightsFormat{"Tartib synthesis weights", 1};

// Each has one value. That of a group of templates is the sum of the sparse weights that they fire.
enum Feature {
  kPhrasePairs,
  kTargetSyntax,
  kSurfacePatterns,
  kBilingualSyntax,
  kSourceContext,
  kSourceOrder,
  kGroups,  // the rest are counts, negated as in Moses but for the phrase penalty
  kWordPenalty = kGroups,
  kPhrasePenalty,
  kDistortion,
  kDroppedWords,
  kInsertedWords,
  kFeatures
};
constexpr int kAbsent = -1;

struct Model {
  std::vector<float> weights;
  std::array<int, kFeatures> places;  // among the weights, or kAbsent
  features::Table table;              // its target factors are word, tag, head and label
  std::vector<features::LanguageModel> language_models;
  std::shared_ptr<const learning::Weights> sparse;
  // Whether a word alone has no score from the language models, which then count only what each join adds.
  bool joins_only;
};

// A limit of 0 stands for none.
struct SearchOptions {
  bool best_first;
  // Cube pruning
  size_t pop_limit;  // for each source span
  int gap_limit;     // source words that a hypothesis may skip; negative for any number
  // Best-first search
  size_t expansions;    // L
  size_t chart_factor;  // k
  float goal_ratio;     // β
};

}  // namespace tartib::synthesis
