// Which actions keep all the given arcs of a bag within reach. The search then meets no dead end.
#pragma once

#include "ordering/configuration.hpp"

namespace tartib::ordering::transition {

// The given arcs make a forest. Its trees may be attached anywhere, but each must come out projective.
class GivenArcs {
 public:
  explicit GivenArcs(const Bag& bag) : bag_(bag), nodes_(bag.size()) {
    for (int token = 0; token < static_cast<int>(bag.size()); ++token) {
      empty_ &= bag[token].head == kFree;
      if (bag[token].head >= 0) nodes_[bag[token].head].dependents.push_back(token);
      for (int above = token; above >= 0; above = bag[above].head) {
        nodes_[above].start = std::min(nodes_[above].start, token);
        nodes_[above].end = token + 1;
        nodes_[token].top = above;
      }
    }
  }

  bool empty() const { return empty_; }
  const std::vector<int>& dependents(int token) const { return nodes_[token].dependents; }
  int size(int token) const { return nodes_[token].end - nodes_[token].start; }
  // Whether any word at or below it is used.
  bool is_begun(int token, const Coverage& used) const {
    return used.next_covered(nodes_[token].start) < nodes_[token].end;
  }

  bool may_attach(const Item& dependent, const Item& head) const {
    const int given = bag_[dependent.head.token].head;
    return dependent.missing == 0 && (given == kFree || given == head.head.token);
  }

  bool may_shift(const Configuration& state, int token) const {
    const int tree = nodes_[token].top;
    const bool is_root = bag_[tree].head == kRoot;
    if (!is_root && !is_begun(tree, state.used)) return true;
    bool buries = false;  // an unfinished item of another tree
    for (const Item* item = state.top; item; item = item->below) {
      const int word = item->head.token, head = bag_[word].head;
      if (nodes_[word].top != tree) {
        buries |= item->missing > 0 || head != kFree;
      } else if (buries) {
        return false;
      } else if (!dominates(word, token)) {
        // It can never again be reached from the left, so it must be whole and wait for a head on its right.
        if (item->missing > 0 || !dominates(head, token) || holds(item->below, head)) return false;
      }
    }
    return !(is_root && buries);
  }

 private:
  struct Node {
    std::vector<int> dependents;
    int start = INT32_MAX, end = 0;  // of the tokens at or below it
    int top = 0;                     // of its tree
  };

  bool dominates(int above, int token) const {
    return nodes_[above].start <= token && token < nodes_[above].end;
  }
  static bool holds(const Item* stack, int token) {
    while (stack && stack->head.token != token) stack = stack->below;
    return stack;
  }

  const Bag& bag_;
  std::vector<Node> nodes_;
  bool empty_ = true;
};

}  // namespace tartib::ordering::transition
