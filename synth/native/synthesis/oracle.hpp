// Constrained decoding: the derivation that builds the reference's tree from the translation options.
#pragma once

#include <optional>

#include "synthesis/synthesizer.hpp"

namespace tartib::synthesis {

// Of the derivations with the words and arcs of `reference` and its tag on each option's head, one that
// covers the most source words, and of those the one whose leaves score best. Empty if none covers
// `least_covered`.
std::optional<Derivation> find_oracle(const Synthesizer& synthesizer, const dependency::Tree& reference,
                                      int least_covered);

}  // namespace tartib::synthesis
