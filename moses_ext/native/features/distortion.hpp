// The length of each jump in the source, negated.
#pragma once

#include <cstdlib>

#include "features/feature.hpp"

namespace tartib::features {

class Distortion : public Feature {
 public:
  explicit Distortion(const Place& place) : Feature(place), cost_(std::max(weights_.dense[first_], 0.f)) {}

  float score_span(const Progress& progress, Range range, Scores& scores) override {
    scores.add(first_, -std::abs(range.start - progress.position));
    return cost_ > 0 ? -cost_ * jumps_left(progress.gaps, range) : 0;
  }

 private:
  // The distortion of filling from left to right what `range` leaves of `gaps`. Counting it now (Moore and
  // Quirk 2007) keeps hypotheses that have put off their jump back from crowding out the others.
  static int jumps_left(Span<Range> gaps, Range range) {
    int position = range.end, jumps = 0;
    const auto fill = [&](int start, int end) {
      if (start >= end) return;
      jumps += std::abs(start - position);
      position = end;
    };
    for (const Range& gap : gaps) {
      fill(gap.start, std::min(gap.end, range.start));
      fill(std::max(gap.start, range.end), gap.end);
    }
    return jumps;
  }

  float cost_;  // of each word jumped; none is expected if jumps are rewarded
};

// In a lattice, a jump is as long as the shortest path between its ends.
struct LatticeDistortion : Feature {
  using Feature::Feature;

  float score_span(const Progress& progress, Range range, Scores& scores) override {
    scores.add(first_, -source().distance(progress.position, range.start));
    return 0;
  }
};

// Moses' -early-distortion-cost (Moore and Quirk 2007): a phrase pays at once for the jump back that it makes
// necessary. So the total also has the jump from the last phrase to the sentence's end.
class EarlyDistortion : public Feature {
 public:
  using Feature::Feature;

  float score_span(const Progress& progress, Range range, Scores& scores) override {
    const int first_gap = progress.gaps[0].start;
    if (range.start == first_gap) return 0;
    const int from = range.end < progress.position ? range.start : std::max(first_gap, progress.position);
    scores.add(first_, -2 * (range.end - from));
    return 0;
  }
};

}  // namespace tartib::features
