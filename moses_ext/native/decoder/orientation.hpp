// How a phrase lies in the source relative to what was translated before it.
#pragma once

#include <algorithm>
#include <cstdint>

#include "base/arena.hpp"
#include "base/coverage.hpp"
#include "base/hash.hpp"

namespace tartib::decoder {

// Source positions [start, end). Before the first phrase, the previous range is {0, 0}.
struct Range {
  int start, end;
  int size() const { return end - start; }
  // Its size is 0 or less if there is none.
  Range overlap(Range other) const { return {std::max(start, other.start), std::min(end, other.end)}; }
};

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

// The shift-reduce stack of translated blocks. Empty is nullptr; hypotheses share their tails.
struct BlockStack {
  Range top;
  const BlockStack* below;
  uint64_t hash;

  static Range top_of(const BlockStack* stack) { return stack ? stack->top : Range{0, 0}; }

  static const BlockStack* push(const BlockStack* stack, Range range, Arena& arena) {
    for (; stack && (stack->top.end == range.start || stack->top.start == range.end); stack = stack->below) {
      range = {std::min(stack->top.start, range.start), std::max(stack->top.end, range.end)};
    }
    const uint64_t hash = hash_combine(hash_combine(stack ? stack->hash : 0, range.start), range.end);
    return arena.make(BlockStack{range, stack, hash});
  }
};

}  // namespace tartib::decoder
