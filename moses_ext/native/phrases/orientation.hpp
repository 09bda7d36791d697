// The orientations of a phrase pair in an aligned sentence, as a decoder would find them. Moses' own tables
// count them a little differently: see reordering_table.cpp.
#pragma once

#include "phrases/grid.hpp"

namespace tartib {

// Orientations are found as finely as any model needs them, and merged when they are scored.
enum Orientation : uint8_t { kMonotone, kSwap, kDiscontinuousLeft, kDiscontinuousRight, kOrientations };

// With no neighbour on either side, it is kDiscontinuousRight, as in Moses.
inline Orientation orientation_to(Side neighbour, bool forward) {
  if (neighbour == (forward ? Side::kRight : Side::kLeft)) return kMonotone;
  if (neighbour == (forward ? Side::kLeft : Side::kRight)) return kSwap;
  return neighbour == (forward ? Side::kFarLeft : Side::kFarRight) ? kDiscontinuousLeft : kDiscontinuousRight;
}

// Phrase-based extraction (Tillmann 2004): the neighbour is any phrase pair that borders on this one in the
// target, and with `blocks` it may be of any length (Galley and Manning 2008). The corners of the sentence
// pair are neighbours too.
inline Orientation backward_orientation(const AlignmentGrid& grid, const PhrasePair& pair, bool blocks) {
  if (pair.target.first == 0 && pair.source.first == 0) return kMonotone;
  const AlignmentGrid::Reaches& reaches = grid.reaches(pair.target.first - 1);
  return orientation_to(side_of(blocks ? reaches.ending_unlimited : reaches.ending, pair), false);
}

inline Orientation forward_orientation(const AlignmentGrid& grid, const PhrasePair& pair) {
  if (pair.target.last + 1 == grid.target_size() && pair.source.last + 1 == grid.source_size())
    return kMonotone;
  return orientation_to(side_of(grid.reaches(pair.target.last + 1).starting, pair), true);
}

// A decoder has not built the next block yet. It takes the block to reach this pair, unless the source words
// next to the pair on that side are translated already.
inline Orientation forward_block_orientation(const AlignmentGrid& grid, const PhrasePair& pair) {
  int row = pair.target.last + 1;
  while (row < grid.target_size() && grid.links(row).empty()) ++row;
  if (row == grid.target_size()) return kMonotone;
  const bool rightwards = int(grid.links(row)[0].source) > pair.source.last;
  int column = rightwards ? pair.source.last + 1 : pair.source.first - 1;
  while (grid.rows(column).empty()) column += rightwards ? 1 : -1;
  if (grid.rows(column).first < row) return rightwards ? kDiscontinuousRight : kDiscontinuousLeft;
  return rightwards ? kMonotone : kSwap;
}

}  // namespace tartib
