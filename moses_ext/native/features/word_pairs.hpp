// The base of features that score, for each two source words, which is translated first (Tromble and Eisner
// 2009). A pair is scored when the first of its words is translated. The order within a phrase is free.
#pragma once

#include <vector>

#include "features/feature.hpp"

namespace tartib::features {

class WordPairs : public Feature {
 public:
  using Feature::Feature;

  float score_span(const Progress& progress, Range range, Scores& scores) override;

 protected:
  // For translating the word at `first` before that at `second`.
  virtual void score_pair(int first, int second, Scores& scores) const = 0;
  // Call this in `start`. Words more than `window` apart are not scored.
  void sum_pairs(int window);

 private:
  void add_values(const Progress& progress, Range range, Scores& scores) const;
  size_t row_size() const { return 2 * static_cast<size_t>(window_) + 2; }

  int window_ = 0;
  // A row for each first word: the running sum of its weighted scores with the words of its window.
  std::vector<float> sums_;
};

}  // namespace tartib::features
