// Changes to the arcs of a tree. Both take time in proportion to its words.
#pragma once

#include <utility>

#include "dependency/tree.hpp"

namespace tartib::dependency {

// Lifts each word to its lowest ancestor that dominates all the words between the two, and counts those
// lifted.
std::pair<Tree, int> projectivize(Tree tree);

// From Universal Dependencies to a projective tree in which adpositions, auxiliaries, copulas and
// subordinators are heads. Each takes over the label of its phrase, and what it governs becomes pobj, vc, prd
// or sub.
Tree with_function_heads(Tree tree);

}  // namespace tartib::dependency
