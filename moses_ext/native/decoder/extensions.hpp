// Which source phrase may come next, and what is left to pay after it.
#pragma once

#include <cmath>
#include <cstdlib>
#include <vector>

#include "decoder/constraints.hpp"
#include "decoder/hypothesis.hpp"
#include "decoder/sentence_options.hpp"

namespace tartib::decoder {

// Hypotheses with one coverage and one last source position. They have the same extensions with
// the same scores for their spans, so those are worked out once for them all.
struct Group {
  Span<const Hypothesis*> hypotheses;  // best first
  const Progress* progress;
  float future;  // of the gaps
};

// A source range that a group may translate next.
struct Extension {
  const Group* group;
  Span<Option> options;
  Range range;
  float score;  // of the span, whatever its translation
  float future;
};

class Extensions {
 public:
  Extensions(const SearchOptions& search, const SentenceOptions& options, const Constraints& constraints,
             features::FeatureSet& features)
      : limit_(search.distortion_limit), options_(options), constraints_(constraints), features_(features) {}

  // Gives the survivors of a stack their progress, and sorts them into groups, the best group first.
  Span<Group> group(std::vector<Hypothesis*>& hypotheses, Arena& arena);

  // Visits the extensions of `group` by `size` words.
  template <class Visit>
  void for_each(const Group& group, int size, Visit&& visit) const {
    const Progress& progress = *group.progress;
    const int first_gap = progress.gaps[0].start;
    const features::Source* lattice = options_.lattice();
    const auto distance = [lattice](int a, int b) {
      return lattice ? lattice->distance(a, b) : std::abs(a - b);
    };
    for (const Range& gap : progress.gaps) {
      const float other_gaps = group.future - options_.future(gap);
      for (Range range{gap.start, gap.start + size}; range.end <= gap.end; ++range.start, ++range.end) {
        // Moses' rule: the jump there is within the limit, and so is the jump back to the first gap.
        if (limit_ >= 0 && range.start != first_gap && distance(first_gap, range.end) > limit_) {
          if (!lattice) return;
          continue;  // a later node may be nearer
        }
        const Span<Option> options = options_[range];
        if (options.empty() || (limit_ >= 0 && distance(progress.position, range.start) > limit_)) continue;
        if (!constraints_.empty() && !constraints_.allow(progress.gaps, range)) continue;
        const float future =
            other_gaps + options_.future({gap.start, range.start}) + options_.future({range.end, gap.end});
        if (lattice && std::isinf(future)) continue;  // it would leave a gap that no path fills
        features::Scores scores(features_.weights());
        const float features_future = features_.score_span(progress, range, scores);
        visit(Extension{&group, options, range, scores.sum(), future + features_future});
      }
    }
  }

 private:
  int limit_;
  const SentenceOptions& options_;
  const Constraints& constraints_;
  features::FeatureSet& features_;
  std::vector<Group> groups_;
  std::vector<Range> gaps_;
};

}  // namespace tartib::decoder
