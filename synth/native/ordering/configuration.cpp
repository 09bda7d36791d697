#include "ordering/configuration.hpp"

#include <utility>

namespace tartib::ordering::transition {

Item join_top_two(const Item& top, Move move) {
  const bool leftwards = move == kLeftArc;
  const Item& dependent = leftwards ? *top.below : top;
  Item item = leftwards ? top : *top.below;
  item.below = top.below->below;
  Word* side = leftwards ? item.left : item.right;
  side[1] = std::exchange(side[0], dependent.head);
  ++(leftwards ? item.lefts : item.rights);
  item.size += dependent.size;
  return item;
}

std::tuple<const Item&, const Item&, const Item&> top_three(const Item* top) {
  static const Item none;
  const auto or_none = [](const Item* item) -> const Item& { return item ? *item : none; };
  const Item &s0 = or_none(top), &s1 = or_none(s0.below);
  return {s0, s1, or_none(s1.below)};
}

std::vector<Action> derivation_of(const Linearization& sentence) {
  std::vector<int> missing(sentence.heads.size()), stack;
  for (const int head : sentence.heads) {
    if (head != kRoot) ++missing[head];
  }
  std::vector<Action> actions;
  for (size_t position = 0; position < sentence.tokens.size(); ++position) {
    actions.push_back({kShift, sentence.tokens[position], sentence.tags[position]});
    stack.push_back(position);
    while (stack.size() > 1) {
      const int right = stack.back(), left = stack.end()[-2];
      const bool leftwards = sentence.heads[left] == right;
      if (!leftwards && (sentence.heads[right] != left || missing[right] > 0)) break;
      actions.push_back({leftwards ? kLeftArc : kRightArc});
      stack.pop_back();
      --missing[stack.back() = leftwards ? right : left];
    }
  }
  return actions;
}

}  // namespace tartib::ordering::transition
