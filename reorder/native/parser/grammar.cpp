#include "parser/grammar.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <tuple>

namespace tartib::parser {

Grammar::Grammar(std::vector<Category> categories, std::vector<Production> rules)
    : categories_(std::move(categories)),
      rules_(std::move(rules)),
      starts_(size() + 1),
      pairs_(size() * size() / 64 + 1) {
  const auto known = [&](int32_t id) { return id >= 0 && static_cast<size_t>(id) < size(); };
  for (const Production& rule : rules_) {
    const bool unary = rule.right == Production::kNone;
    if (!known(rule.left) || !(unary || known(rule.right)) ||
        !(known(rule.parent) || (unary && rule.parent == Production::kNone)) || rule.head < 0 ||
        rule.head > !unary || rule.cost < 0 || rule.cost > kMaxCost) {
      throw std::invalid_argument("a rule is out of range");
    }
    ++starts_[rule.left + 1];
    if (unary) continue;
    const size_t pair = rule.left * size() + rule.right;
    pairs_[pair / 64] |= uint64_t{1} << pair % 64;
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::stable_sort(rules_.begin(), rules_.end(), [](const Production& a, const Production& b) {
    return std::tie(a.left, a.right) < std::tie(b.left, b.right);
  });
}

Span<Production> Grammar::rules(int32_t left, int32_t right) const {
  const Production* const end = rules_.data() + starts_[left + 1];
  const Production* const first = std::partition_point(
      rules_.data() + starts_[left], end, [&](const Production& rule) { return rule.right < right; });
  const Production* last = first;
  while (last != end && last->right == right) ++last;
  return {first, static_cast<size_t>(last - first)};
}

}  // namespace tartib::parser
