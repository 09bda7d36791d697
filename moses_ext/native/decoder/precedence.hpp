// Pre-ordering as a soft constraint: a model of the source says which of two words should be translated
// first, and a translation pays for each pair that it takes in the other order (Tromble and Eisner 2009).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "base/coverage.hpp"
#include "decoder/orientation.hpp"

namespace tartib::decoder {

class Precedence {
 public:
  // Pairs wrongly kept and wrongly swapped, each near and far.
  static constexpr int kScores = 4;

  Precedence() = default;
  // swaps[i * window + d - 1] is the probability that word i + d is translated before word i.
  Precedence(std::vector<float> swaps, int window) : swaps_(std::move(swaps)), window_(window) {}

  int window() const { return window_; }

  struct Regret {
    int score;
    float value;  // at most 0
  };

  // For translating `first` before `second`, within the window: how many more such pairs are expected to be
  // in the wrong order than with the model's own choice.
  Regret regret(int first, int second) const {
    const int distance = std::abs(second - first);
    const float swap = swaps_[static_cast<size_t>(std::min(first, second)) * window_ + distance - 1];
    const bool swapped = second < first;
    return {2 * swapped + (distance > kNear), std::min(0.f, swapped ? 2 * swap - 1 : 1 - 2 * swap)};
  }

  // Visits the regrets of translating `range` next. The order within a phrase is free.
  template <class Visit>
  void for_each_regret(Range range, const Coverage& coverage, int length, Visit&& visit) const {
    for (int first = range.start; first < range.end; ++first) {
      for (int second = std::max(0, first - window_); second < std::min(length, first + window_ + 1);
           ++second) {
        if (!coverage.covers(second) && (second < range.start || second >= range.end))
          visit(regret(first, second));
      }
    }
  }

 private:
  static constexpr int kNear = 4;

  std::vector<float> swaps_;
  int window_ = 0;
};

// The weighted regrets of one sentence, summed so that the search can add up any of them quickly.
class PrecedenceSums {
 public:
  void reset(const Precedence& precedence, int length, const float* weights) {
    window_ = precedence.window();
    sums_.assign(window_ ? static_cast<size_t>(length) * row_size() : 0, 0);
    for (int first = 0; window_ && first < length; ++first) {
      float* row = &sums_[first * row_size()];
      for (int second = first - window_; second <= first + window_; ++second, ++row) {
        row[1] = row[0];
        if (second < 0 || second == first || second >= length) continue;
        const Precedence::Regret regret = precedence.regret(first, second);
        row[1] += weights[regret.score] * regret.value;
      }
    }
  }

  bool empty() const { return window_ == 0; }

  // For translating `first` before all the words of `later`.
  float before(int first, Range later) const {
    const float* row = &sums_[first * row_size() + window_];
    const auto sum_to = [&](int position) {
      return row[std::clamp(position - first, -window_, window_ + 1)];
    };
    return sum_to(later.end) - sum_to(later.start);
  }

 private:
  size_t row_size() const { return 2 * window_ + 2; }

  int window_ = 0;
  std::vector<float> sums_;
};

}  // namespace tartib::decoder
