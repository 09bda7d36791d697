// A finished translation. The search keeps one weighted score; feature values are worked out only here.
#pragma once

#include <string>
#include <vector>

#include "decoder/nbest.hpp"
#include "features/feature_set.hpp"
#include "features/orientation.hpp"

namespace tartib::decoder {

struct TranslatedPhrase {
  int start, end;                     // in the source
  features::Orientation orientation;  // to the phrase before
  std::string text;                   // as in the table, with all its factors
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
  bool is_proposed = false;     // by a feature, and not found by the search
  std::string input_path = {};  // the words that it translates, if the input is a lattice
};

// The words, separated by spaces, each with those of `factors` that it has.
std::string text_of(const Derivation& derivation, Span<int> factors);

// A phrase pair at `range`, placed after `previous`.
TranslatedPhrase make_phrase(const TargetPhrase& target, Range range, Range previous);

// `features` are those of the search that has just found the derivation. It resets `scratch`.
Translation make_translation(features::FeatureSet& features, const Derivation& derivation, Span<int> factors,
                             Detail detail, Arena& scratch);

// A translation of a whole sentence of `length` words, as one phrase, with `dense_count` values of 0.
Translation make_proposal(const std::string& text, const std::string& links, int length, size_t dense_count);

// Adds a feature of whole translations to a list, and sorts that again. `values` has a row for each
// translation, and a column for each of `weights`, which begin at the place `first`.
void rescore(std::vector<Translation>& list, int first, Span<float> weights, Span<float> values);

}  // namespace tartib::decoder
