// New scores for a lattice of orders (de Gispert et al. 2014, section 3.2.1).
#pragma once

#include "ordering/ngram_index.hpp"

namespace tartib::ordering {

// Both join `parts` end to end, and return a lattice with one word to an arc and one path to a sentence.

// Scored by `model` and by the stupid backoff of `index`, which has the share `weight`.
lattice::Lattice rescore(const std::vector<const lattice::Lattice*>& parts, const lm::Model& model,
                         const NgramIndex& index, float weight, const Pruning& pruning);

// Scored by linear BLEU against `reference` (Sokolov et al. 2012), so that the best path is the oracle.
lattice::Lattice match_reference(const std::vector<const lattice::Lattice*>& parts,
                                 const std::vector<std::string>& reference, const Pruning& pruning);

}  // namespace tartib::ordering
