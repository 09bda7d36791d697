// The phrases that lie along a word lattice or a confusion network (Dyer et al. 2008; Bertoldi et al. 2007).
#pragma once

#include <vector>

#include "decoder/sentence.hpp"

namespace tartib::decoder {

// Makes a lattice of the sentence, whose words are those of the `arcs`. An arc must leave every node but the
// last.
void set_arcs(Sentence& sentence, std::vector<Arc> arcs, bool is_confusion_network);

struct InputPath {
  Range range;                     // of nodes
  std::vector<int> arcs;           // those that have a word
  std::vector<DenseValue> values;  // summed over all its arcs
  float score;                     // of the values, weighted
};

// The paths that leave `start` with 1 to `most_words` words, over at most `most_nodes` nodes. Of those with
// the same words and the same end, only the best is given. `leaving` has the arcs that leave each node.
std::vector<InputPath> input_paths(const Sentence& lattice, const std::vector<std::vector<int>>& leaving,
                                   const features::Weights& weights, int start, int most_words,
                                   int most_nodes);

}  // namespace tartib::decoder
