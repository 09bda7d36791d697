// Beam search over the transitions, and learning from its mistakes. Time and memory are linear in the words.
#pragma once

#include <vector>

#include "dependency/transitions.hpp"

namespace tartib::dependency {

// A tagged tree without labels.
struct Skeleton {
  std::vector<Class> tags;
  std::vector<int> heads;
};

Skeleton find_skeleton(const Weights& weights, const Sentence& sentence);
// `gold` is projective and not empty. Where its tag is not on offer, the tagger's best counts as right.
void learn_skeleton(Learner& learner, const Sentence& sentence, const Skeleton& gold);

}  // namespace tartib::dependency
