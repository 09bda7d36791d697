// How a phrase lies in the source relative to what was translated before it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/coverage.hpp"
#include "base/hash.hpp"
#include "features/source.hpp"

namespace tartib::features {

// The four of mslr. Every coarser model gives several of them one column.
enum Orientation : uint8_t { kMonotone, kSwap, kDiscontinuousLeft, kDiscontinuousRight };
constexpr int kOrientations = 4;

// What a model measures orientations against: the previous phrase (wbe and phrase models), or blocks of
// phrases (hier; Galley and Manning 2008).
enum Reference : uint8_t { kPhrase, kBlock };
constexpr int kReferences = 2;

inline Orientation orientation(Range previous, Range next) {
  if (next.start == previous.end) return kMonotone;
  if (next.end == previous.start) return kSwap;
  return next.start > previous.end ? kDiscontinuousRight : kDiscontinuousLeft;
}

// The block that `next` belongs to is not built yet, so it is taken to reach `previous` whenever it still
// can. `coverage` is that before `next`.
inline Orientation forward_block_orientation(Range previous, Range next, const Coverage& coverage) {
  if (next.start >= previous.end) return coverage.covers(previous.end) ? kDiscontinuousRight : kMonotone;
  return coverage.covers(previous.start - 1) ? kDiscontinuousLeft : kSwap;
}

// The shift-reduce stack of translated blocks. It holds its top, and shares the rest with earlier stacks.
struct BlockStack {
  Range top = {0, 0};  // empty in an empty stack
  const BlockStack* below = nullptr;
  uint64_t hash = 0;

  // This stack must outlive the result.
  BlockStack pushed(Range range) const {
    const BlockStack* rest = this;
    for (; rest->below && (rest->top.end == range.start || rest->top.start == range.end);
         rest = rest->below) {
      range = {std::min(rest->top.start, range.start), std::max(rest->top.end, range.end)};
    }
    return {range, rest, hash_combine(hash_combine(rest->hash, range.start), range.end)};
  }
};

// Which of a reordering model's scores is meant: that of a phrase's orientation to what precedes it in the
// target, or to what follows it.
enum Direction : uint8_t { kBackward, kForward };
constexpr int kDirections = 2;

// For each orientation, the column of a model in which it counts.
using Columns = std::array<int, kOrientations>;

}  // namespace tartib::features
