// Which source phrase may come next, and what is left to pay after it.
#pragma once

#include <cstdlib>
#include <vector>

#include "decoder/constraints.hpp"
#include "decoder/hypothesis.hpp"
#include "decoder/sentence_options.hpp"

namespace tartib::decoder {

// Hypotheses with one coverage and one last source position. They have the same extensions at the same
// distortion, so that is worked out once for them all.
struct Group {
  Span<const Hypothesis*> hypotheses;  // best first
  Span<Range> gaps;
  float future;  // of the gaps
};

// A source range that a group may translate next.
struct Extension {
  const Group* group;
  Span<Option> options;
  Range range;
  float order_score;  // of distortion and pre-ordering, weighted
  float future;
};

class Extensions {
 public:
  Extensions(const Model& model, const SearchOptions& search, const SentenceOptions& options,
             const Constraints& constraints)
      : distortion_weight_(model.weight(model.distortion)),
        limit_(search.distortion_limit),
        options_(options),
        constraints_(constraints) {}

  // Gives the survivors of a stack their coverage, and sorts them into groups, the best group first.
  Span<Group> group(std::vector<Hypothesis*>& hypotheses, Arena& arena);

  // Visits the extensions of `group` by `size` words.
  template <class Visit>
  void for_each(const Group& group, int size, Visit&& visit) const {
    const int position = group.hypotheses[0]->range.end, first_gap = group.gaps[0].start;
    for (const Range& gap : group.gaps) {
      const float other_gaps = group.future - options_.future(gap);
      for (Range range{gap.start, gap.start + size}; range.end <= gap.end; ++range.start, ++range.end) {
        // Moses' rule: the jump there is within the limit, and so is the jump back to the first gap.
        if (limit_ >= 0 && range.start != first_gap && range.end - first_gap > limit_) return;
        const int jump = std::abs(range.start - position);
        const Span<Option> options = options_[range];
        if (options.empty() || (limit_ >= 0 && jump > limit_)) continue;
        if (!constraints_.empty() && !constraints_.allow(group.gaps, range)) continue;
        const float future = other_gaps + options_.future({gap.start, range.start}) +
                             options_.future({range.end, gap.end}) -
                             std::max(distortion_weight_, 0.f) * jumps_left(group.gaps, range);
        visit(Extension{&group, options, range, regrets(group.gaps, range) - distortion_weight_ * jump,
                        future});
      }
    }
  }

 private:
  // The weighted pre-ordering score for translating `range` before the rest of `gaps`.
  float regrets(Span<Range> gaps, Range range) const {
    const PrecedenceSums& precedence = options_.precedence();
    float sum = 0;
    for (int word = range.start; !precedence.empty() && word < range.end; ++word) {
      for (const Range& gap : gaps) sum += precedence.before(word, gap);
      sum -= precedence.before(word, range);
    }
    return sum;
  }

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

  float distortion_weight_;
  int limit_;
  const SentenceOptions& options_;
  const Constraints& constraints_;
  std::vector<Group> groups_;
  std::vector<Range> gaps_;
};

}  // namespace tartib::decoder
