#include "lattice/lattice.hpp"

#include <algorithm>
#include <cmath>

namespace tartib::lattice {

std::vector<double> Lattice::best_to() const {
  std::vector<double> best(node_count(), -HUGE_VAL);
  best[0] = 0;
  for (const Arc& arc : arcs) best[arc.to] = std::max(best[arc.to], best[arc.from] + arc.score);
  return best;
}

std::vector<double> Lattice::best_from() const {
  std::vector<double> best(node_count(), 0);
  for (const Arc& arc : arcs) best[arc.from] = -HUGE_VAL;
  for (auto arc = arcs.rbegin(); arc != arcs.rend(); ++arc) {
    best[arc->from] = std::max(best[arc->from], best[arc->to] + arc->score);
  }
  return best;
}

}  // namespace tartib::lattice
