// Reordering walls and zones (Koehn and Haddow 2009).
//
// Nothing beyond a wall is translated before all that precedes it, except by a phrase that starts at the
// first gap. A zone, once begun, is finished before anything outside it. A wall inside a zone orders only
// the words of the innermost such zone.
#pragma once

#include <vector>

#include "decoder/sentence.hpp"

namespace tartib::decoder {

class Constraints {
 public:
  void reset(const Sentence& sentence, int distortion_limit);

  bool empty() const { return regions_.empty(); }
  // Whether a hypothesis that has yet to translate `gaps` may take `next`.
  bool allow(Span<Range> gaps, Range next) const;

 private:
  struct Region {
    Range range;
    std::vector<int> walls;  // sorted
  };

  bool zone_allows(const Region& zone, Span<Range> gaps, Range next) const;

  std::vector<Region> regions_;  // the whole sentence, then the zones
  int distortion_limit_ = -1;
};

}  // namespace tartib::decoder
