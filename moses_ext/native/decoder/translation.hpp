// A finished translation. The search keeps one weighted score; feature values are worked out only here.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "decoder/lm_scorer.hpp"
#include "decoder/nbest.hpp"

namespace tartib::decoder {

struct FeatureValues {
  std::vector<float> dense;
  std::map<std::string, float> sparse;
  float score = 0;  // their weighted sum
};

struct TranslatedPhrase {
  int start, end;           // in the source
  Orientation orientation;  // to the phrase before
  std::string text;         // as in the table, with all its factors
  std::vector<int> factors;
  std::string links;
  bool unknown;
  FeatureValues values;  // what placing it added; empty unless asked for
};

// How much to tell of a translation's phrases.
enum class Detail { kNoPhrases, kPhrases, kPhraseValues };

struct Translation {
  std::string text;
  std::vector<TranslatedPhrase> phrases;
  FeatureValues values;
};

// The words, separated by spaces, each with those of `factors` that it has.
std::string text_of(const Derivation& derivation, Span<int> factors);

// `language_models` are those of the search that found the derivation.
Translation make_translation(const Model& model, std::vector<LmScorer>& language_models,
                             const Sentence& sentence, const Derivation& derivation, Span<int> factors,
                             Detail detail);

}  // namespace tartib::decoder
