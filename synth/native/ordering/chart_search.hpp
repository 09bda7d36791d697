// Best-first search over CCG edges, for ordering and for learning (Zhang et al. 2012, algorithms 1 and 2).
#pragma once

#include "ordering/edges.hpp"

namespace tartib::ordering::ccg {

// A node of a derivation, which lists them with children before their parent.
struct Node {
  int children;  // 0 to 2
  int category;  // kNone where fragments are joined
  int head;      // as in a Candidate
};
struct Derivation {
  std::vector<Node> nodes;
  float score = 0;
};

// The search stops at either limit, or when it has accepted enough goals. With neither it is exhaustive.
struct Limits {
  size_t steps;   // edges expanded; 0 for any number
  float seconds;  // 0 for any time
  size_t beam;    // for joining the edges; 0 for the paper's method
};

// Best first, with the best derivation of each of at most `count` sentences. With a beam and a language
// model, they are made by joining edges. Otherwise they are the edges that cover the bag, or if there is
// none, the largest ones joined greedily.
std::vector<Derivation> generate(const Bag& bag, const Model& model, const learning::Weights& weights,
                                 Limits limits, size_t count);

// Only the edges of `reference` are expanded. Any other that tops the agenda is a mistake, against the worst
// of them that is waiting. With `whole` the two differ in all their features, and otherwise in those of their
// tops.
std::vector<Mistake> find_mistakes(const Bag& bag, const Model& model, const learning::Weights& weights,
                                   const Derivation& reference, bool whole);

// From its features, not as the search adds it up.
float score(const Bag& bag, const Model& model, const learning::Weights& weights,
            const Derivation& derivation);

}  // namespace tartib::ordering::ccg
