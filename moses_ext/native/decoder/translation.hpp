// A finished translation. The search keeps one weighted score; feature values are worked out only here.
#pragma once

#include <string>
#include <vector>

#include "decoder/nbest.hpp"

namespace tartib::decoder {

struct TranslatedPhrase {
  int start, end;           // in the source
  Orientation orientation;  // to the phrase before
  std::string text;         // as in the table, with all its factors
  std::vector<int> factors;
  std::string links;
  bool unknown;
};

struct Translation {
  std::string text;
  std::vector<TranslatedPhrase> phrases;
  std::vector<float> features;
  float score;
};

// The words, separated by spaces, each with those of `factors` that it has.
std::string text_of(const Derivation& derivation, Span<int> factors);

Translation make_translation(const Model& model, const Derivation& derivation, Span<int> factors);

}  // namespace tartib::decoder
