// A finite CCG: numbered categories, and the instances of rules among them, each with a cost.
#pragma once

#include <cstdint>
#include <vector>

#include "base/span.hpp"
#include "ccg/category.hpp"

namespace tartib::parser {

// Costs are negative log probabilities in fixed point, so that their sums do not depend on the order of
// terms.
using Cost = int32_t;
constexpr Cost kNat = 1 << 16;
constexpr Cost kMaxCost = 30 * kNat;  // of one rule or tag

// A row of the model's table of rules.
struct Production {
  static constexpr int32_t kNone = -1;

  int32_t left;
  int32_t right;   // kNone in a unary rule
  int32_t parent;  // kNone if the rule accepts `left` as the category of a whole sentence
  int32_t head;    // which child is the head
  Cost cost;
};

class Grammar {
 public:
  // Throws std::invalid_argument if a rule names no category or has a cost out of range.
  Grammar(std::vector<Category> categories, std::vector<Production> rules);

  size_t size() const { return categories_.size(); }
  Category operator[](int32_t id) const { return categories_[id]; }

  bool combines(int32_t left, int32_t right) const {
    const size_t pair = left * size() + right;
    return pairs_[pair / 64] >> pair % 64 & 1;
  }
  // With `right` as kNone: the unary rules of `left`, and its rule as a root.
  Span<Production> rules(int32_t left, int32_t right) const;

 private:
  std::vector<Category> categories_;
  std::vector<Production> rules_;  // sorted by left, then right
  std::vector<uint32_t> starts_;   // of each left category's rules
  std::vector<uint64_t> pairs_;    // a bit for each
};

}  // namespace tartib::parser
