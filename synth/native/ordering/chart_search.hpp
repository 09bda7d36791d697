// Best-first search over CCG edges, for ordering and for learning (Zhang et al. 2012, algorithms 1 and 2).
#pragma once

#include "ordering/joining.hpp"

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
  Joining joining;
};

// Best first, with the best derivation of each of at most `count` sentences. With a beam and a language
// model, they are made by joining edges. Otherwise they are the edges that cover the bag, or if there is
// none, the largest ones joined greedily.
std::vector<Derivation> generate(const Bag& bag, const Model& model, const learning::Weights& weights,
                                 Limits limits, size_t count);

// Searches for `reference`, and updates the trainer's weights at each mistake. Returns how many it made.
// A margin update is on all the features of two edges, and the perceptron's on those of their tops.
size_t learn(const Bag& bag, const Model& model, const Derivation& reference, Trainer& trainer, Update update,
             bool expands_wrong);

// From its features, not as the search adds it up.
float score(const Bag& bag, const Model& model, const learning::Weights& weights,
            const Derivation& derivation);

}  // namespace tartib::ordering::ccg
