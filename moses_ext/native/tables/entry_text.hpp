// The checks that the links and sparse scores of a phrase table's entry must pass.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib::tables {

constexpr size_t kLongestTarget = 1000;
constexpr float kLargestSparseScore = 1e15f;  // so that no sum overflows

// The phrase lengths that a set of links needs.
struct Reach {
  uint32_t source, target;

  bool fits(size_t source_length, size_t target_length) const {
    return source <= source_length && target <= target_length;
  }
};

// Nothing if they are malformed.
inline std::optional<Reach> reach_of(std::string_view links) {
  Reach reach{0, 0};
  for (std::string_view link; !(link = take_word(links)).empty();) {
    uint16_t source, target;
    if (!parse_link(link, source, target)) return {};
    reach = {std::max(reach.source, source + 1u), std::max(reach.target, target + 1u)};
  }
  return reach;
}

// The first key whose value is missing or out of range, if there is one.
inline std::string_view key_without_value(std::string_view sparse_scores) {
  for (std::string_view key; !(key = take_word(sparse_scores)).empty();) {
    if (float value;
        !parse_number(take_word(sparse_scores), value) || !(std::abs(value) < kLargestSparseScore))
      return key;
  }
  return {};
}

}  // namespace tartib::tables
