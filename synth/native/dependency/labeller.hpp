// Labels the arcs of a finished tree, one after another. The root has no arc, and its class means nothing.
#pragma once

#include <vector>

#include "dependency/beam.hpp"

namespace tartib::dependency {

std::vector<Class> find_labels(const Weights& weights, int label_count, const Tokens& tokens,
                               const Skeleton& tree);
void learn_labels(Learner& learner, int label_count, const Tokens& tokens, const Skeleton& tree,
                  const std::vector<Class>& gold);

}  // namespace tartib::dependency
