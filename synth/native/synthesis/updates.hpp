// What one training pair teaches a model that searches by cube pruning.
#pragma once

#include "synthesis/synthesizer.hpp"

namespace tartib::synthesis {

// Stands for eight middling sentences, so that no count of the background is 0.
constexpr tuning::BleuCounts kPrior{{40, 20, 10, 6}, {64, 56, 48, 40}, 64};

struct Update {
  bool reachable = false;
  learning::SparseVector gradient;  // simplified
  tuning::BleuCounts counts;        // of the model's own choice, if it was searched for
};

// Without `substitutes`, an unreachable reference teaches nothing. The weights are not changed.
// A translation is judged by the BLEU that it gives beside the counts of the `background` (Watanabe et al.
// 2007), since that of a sentence alone would favour short ones.
Update find_update(Synthesizer& synthesizer, const SearchOptions& options, bool substitutes,
                   const dependency::Tree& source, const dependency::Tree& reference,
                   const tuning::BleuCounts& background);

// To stand in for a reference that is unreachable: the best translation that a search guided by it finds.
// The synthesizer must have been started with that reference.
Derivation find_substitute(Synthesizer& synthesizer, const SearchOptions& options,
                           const Reference& reference);

}  // namespace tartib::synthesis
