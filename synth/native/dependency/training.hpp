// Trains the three parts of a model from a treebank.
#pragma once

#include <functional>
#include <vector>

#include "dependency/model.hpp"

namespace tartib::dependency {

struct TrainingOptions {
  int epochs;  // of the parser
  uint64_t seed;
  unsigned threads;
  // Told how much is done and out of how much, on any thread. It may throw to stop the training.
  std::function<void(size_t, size_t)> progress;
};

// The trees are projective and not empty, and their words are forms. A tag or label that the inventory lacks
// is learnt as its first.
Model train(const std::vector<Tree>& trees, Inventory inventory, const TrainingOptions& options);

}  // namespace tartib::dependency
