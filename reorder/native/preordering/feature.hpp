// Pre-ordering as a soft constraint: a model of the source says which of two words should be translated
// first, and a translation pays for each pair that it takes in the other order (Tromble and Eisner 2009).
#pragma once

#include <algorithm>
#include <cstdlib>

#include "features/word_pairs.hpp"
#include "preordering/pairs.hpp"

namespace tartib::preordering {

// Its four scores are for pairs wrongly kept and wrongly swapped, each near and far.
class Preordering : public features::WordPairs {
 public:
  using WordPairs::WordPairs;

  void start(void*) override {
    swaps_ = annotation(source().words.size() * kWindow);
    sum_pairs(kWindow);
  }

 private:
  static constexpr int kNear = 4;

  // The value is the negated regret: how many more such pairs are expected to be in the wrong order than
  // with the model's own choice.
  void score_pair(int first, int second, features::Scores& scores) const override {
    const int distance = std::abs(second - first);
    const float swap = swaps_[static_cast<size_t>(std::min(first, second)) * kWindow + distance - 1];
    const bool swapped = second < first;
    scores.add(first_ + 2 * swapped + (distance > kNear),
               std::min(0.f, swapped ? 2 * swap - 1 : 1 - 2 * swap));
  }

  const float* swaps_ = nullptr;  // as predict_swaps gives them
};

}  // namespace tartib::preordering
