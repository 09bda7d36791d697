// Terms: given translations that every translation of the sentence must contain.
//
// A table's option may stand for a term if it covers all of it and has its words, so that what the table
// knows of the term's context and order is not lost. Terms are sorted by their ranges. Those with the same
// range are alternatives, and no others overlap.
#pragma once

#include <string_view>
#include <vector>

#include "decoder/sentence.hpp"

namespace tartib::decoder {

using Words = std::vector<std::string_view>;

// Whether `target` translates `range` with each term in it whole. An empty `target` tells whether
// `range` is free of terms.
bool keeps_terms(Span<MarkedTranslation> terms, Range range, Words target);

// Without their other factors.
Words words_of(const MarkedTranslation& term);

}  // namespace tartib::decoder
