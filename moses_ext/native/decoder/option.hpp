// A translation option, with everything that the search needs of it worked out in advance.
#pragma once

#include <string_view>

#include "decoder/model.hpp"
#include "text/numbers.hpp"

namespace tartib::decoder {

// The target side of a phrase pair, from a table or markup, or guessed or copied for an unknown word.
struct TargetPhrase {
  Span<std::string_view> tokens;  // words with their factors: `bike|NP)`
  Span<int> factors;              // which factor each part of a token is
  const TableFeature* table;      // that the scores count for; nullptr for an unknown word
  Span<float> scores;
  std::string_view sparse_scores;  // `key value key value`
  std::string_view links;
  Span<DenseValue> values = {};  // of a guess

  // Visits the name and the value of each sparse feature.
  template <class Visit>
  void for_each_sparse(Visit&& visit) const {
    for (std::string_view rest = sparse_scores, key; !(key = take_word(rest)).empty();) {
      float value = 0;
      parse_number(take_word(rest), value);
      visit(table->name + "_" + std::string(key), value);
    }
  }

  // Empty if the phrase lacks the factor.
  std::string_view word(size_t position, int factor) const {
    return factor_at(tokens[position], std::find(factors.begin(), factors.end(), factor) - factors.begin());
  }
};

// A target word as one language model sees it when the phrase stands alone. Once the state in context
// equals `state`, the context no longer matters and the remaining words score `rest`.
struct LmWord {
  WordId id;
  lm::State state;  // after this word
  float rest;
};

// Scores are weighted. Those of all reordering models are summed, so more models cost the search nothing.
struct Option {
  const LmWord* lm_words;  // `length` for each language model
  uint32_t length;
  float score;     // of the features that need no context
  float estimate;  // that, the language models' scores of the phrase alone, and the best orientations
  float outlook;   // a guess at the forward scores, which the next phrase pays
  float backward[kReferences][kOrientations], forward[kReferences][kOrientations];
  uint64_t forward_hash;
  const TargetPhrase* target;
  const float* const* reordering_scores;  // unweighted, for each model; nullptr where it has none
};

}  // namespace tartib::decoder
