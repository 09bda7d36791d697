// A word lattice: many translations, with their common parts shared.
#pragma once

#include <string>
#include <vector>

namespace tartib::lattice {

struct Arc {
  int from, to;
  float score;
  std::string text;  // any number of words
  int start, end;    // the source words that it translates
};

// Paths run from node 0 to a node that no arc leaves. Arcs lead to higher nodes, and are sorted by the node
// they lead to, the arc of the best path into it first.
struct Lattice {
  std::vector<Arc> arcs;

  int node_count() const { return arcs.empty() ? 1 : arcs.back().to + 1; }
  // For each node, the score of the best path to it, and of the best path from it.
  std::vector<double> best_to() const;
  std::vector<double> best_from() const;
};

}  // namespace tartib::lattice
