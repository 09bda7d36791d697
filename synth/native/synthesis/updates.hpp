// The update of the weights that one training pair calls for.
#pragma once

#include "synthesis/synthesizer.hpp"

namespace tartib::synthesis {

struct Update {
  bool reachable = false;
  // For best-first search, the features of a gold hypothesis less those of a wrong one that outscores it.
  // For cube pruning, one gradient. All are simplified.
  std::vector<learning::SparseVector> differences;
  tuning::BleuCounts counts;  // of the model's own choice, if it was searched for
};

// Without `substitutes`, an unreachable reference teaches nothing. The weights are not changed.
// A translation is judged by the BLEU that it gives beside the counts of the `background` (Watanabe et al.
// 2007), since that of a sentence alone would favour short ones.
Update find_update(Synthesizer& synthesizer, const SearchOptions& options, bool substitutes,
                   const dependency::Tree& source, const dependency::Tree& reference,
                   const tuning::BleuCounts& background);

}  // namespace tartib::synthesis
