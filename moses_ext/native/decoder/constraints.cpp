#include "decoder/constraints.hpp"

#include <algorithm>

namespace tartib::decoder {
namespace {

// Whether `next` would reach beyond a wall while `first_gap`, before that wall, stays open.
bool jumps_wall(const std::vector<int>& walls, int first_gap, Range next) {
  const auto wall = std::upper_bound(walls.begin(), walls.end(), first_gap);
  return next.start > first_gap && wall != walls.end() && *wall < next.end;
}

}  // namespace

void Constraints::reset(const Sentence& sentence, int distortion_limit) {
  distortion_limit_ = distortion_limit;
  regions_.clear();
  if (sentence.walls.empty() && sentence.zones.empty()) return;
  regions_.push_back({{0, static_cast<int>(sentence.words.size())}, {}});
  for (const Range& zone : sentence.zones) regions_.push_back({zone, {}});
  for (int wall : sentence.walls) {
    Region* innermost = &regions_[0];
    for (Region& region : regions_) {
      const bool inside = region.range.start < wall && wall < region.range.end;
      if (inside && region.range.size() <= innermost->range.size()) innermost = &region;
    }
    innermost->walls.push_back(wall);
  }
  for (Region& region : regions_) std::sort(region.walls.begin(), region.walls.end());
}

bool Constraints::allow(Span<Range> gaps, Range next) const {
  if (jumps_wall(regions_[0].walls, gaps[0].start, next)) return false;
  const bool extends_prefix =
      gaps.size() == 1 && gaps[0].end == regions_[0].range.end && next.start == gaps[0].start;
  return extends_prefix || std::all_of(regions_.begin() + 1, regions_.end(),
                                       [&](const Region& zone) { return zone_allows(zone, gaps, next); });
}

bool Constraints::zone_allows(const Region& zone, Span<Range> gaps, Range next) const {
  int untranslated = 0, first_gap = zone.range.end;
  for (const Range& gap : gaps) {
    const Range part = gap.overlap(zone.range);
    if (part.size() <= 0) continue;
    untranslated += part.size();
    first_gap = std::min(first_gap, part.start);
  }
  const int translating = next.overlap(zone.range).size();
  if (translating <= 0) return untranslated == 0 || untranslated == zone.range.size();

  // The jump back to the sentence's first gap must stay possible from the zone's end.
  if (distortion_limit_ >= 0 && next.start != gaps[0].start &&
      zone.range.end - gaps[0].start > distortion_limit_) {
    return false;
  }
  if (next.start <= zone.range.start) return true;
  if (next.end > zone.range.end) return translating == untranslated;
  return !jumps_wall(zone.walls, first_gap, next);
}

}  // namespace tartib::decoder
