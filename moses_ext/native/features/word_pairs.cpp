#include "features/word_pairs.hpp"

#include <algorithm>

#include "base/interrupt.hpp"

namespace tartib::features {

void WordPairs::sum_pairs(int window) {
  const int length = source().length();
  window_ = window;
  sums_.assign(length * row_size(), 0);
  for (int first = 0; first < length; ++first) {
    check_interrupt(first);
    float* sum = &sums_[first * row_size()];
    Scores scores(weights_);
    for (int second = first - window; second <= first + window; ++second) {
      if (second >= 0 && second != first && second < length) score_pair(first, second, scores);
      *++sum = scores.sum();
    }
  }
}

float WordPairs::score_span(const Progress& progress, Range range, Scores& scores) {
  float sum = 0;
  for (int first = range.start; first < range.end; ++first) {
    const float* row = &sums_[first * row_size() + window_];
    const auto up_to = [&](int position) { return row[std::clamp(position - first, -window_, window_ + 1)]; };
    for (const Range& gap : progress.gaps) sum += up_to(gap.end) - up_to(gap.start);
    sum -= up_to(range.end) - up_to(range.start);
  }
  scores.add_summed(sum, [&] { add_values(progress, range, scores); });
  return 0;
}

void WordPairs::add_values(const Progress& progress, Range range, Scores& scores) const {
  for (int first = range.start; first < range.end; ++first) {
    const Range window = Range{0, source().length()}.overlap({first - window_, first + window_ + 1});
    for (int second = window.start; second < window.end; ++second) {
      const bool is_in_phrase = second >= range.start && second < range.end;
      if (!is_in_phrase && !progress.coverage.covers(second)) score_pair(first, second, scores);
    }
  }
}

}  // namespace tartib::features
