// Choosing one of a few classes with a linear model: each feature has a row of weights, one for each class.
#pragma once

#include <array>
#include <vector>

#include "learning/learner.hpp"

namespace tartib::dependency {

using learning::Learner;
using learning::Weights;

using Class = uint8_t;
constexpr int kMostClasses = Weights::kLongestRow;
using Scores = std::array<float, kMostClasses>;

// The features of one decision. Templates are numbered in the order they are added, so changing that order
// changes the model format.
class Features {
 public:
  // Sets of templates that share `weights` need different `family` numbers.
  explicit Features(const Weights& weights, uint64_t family = 0) : weights_(weights), family_(family << 32) {}

  template <class... Values>
  void add(Values... values) {
    const Weights::Slot row = weights_.slot(learning::feature(family_ + size_, values...));
    __builtin_prefetch(&weights_[row]);
    rows_[size_++] = row;
  }

  // Sets the first `classes` scores.
  void score(int classes, float* __restrict scores) const {
    for (int option = 0; option < classes; ++option) scores[option] = 0;
    for (int i = 0; i < size_; ++i) {
      const float* row = &weights_[rows_[i]];
      for (int option = 0; option < classes; ++option) scores[option] += row[option];
    }
  }
  void collect(Class option, float value, learning::SparseVector& vector) const {
    for (int i = 0; i < size_; ++i) vector.push_back({rows_[i] + option, value});
  }

 private:
  const Weights& weights_;
  uint64_t family_;
  int size_ = 0;
  std::array<Weights::Slot, 128> rows_;
};

// The best class, and the scores of all.
Class classify(const Features& features, int classes, Scores& scores);
// The best class before learning that it should be `gold`. The features are over the learner's weights.
Class learn_class(const Features& features, int classes, Class gold, Learner& learner);

// Exact up to 4, and coarser from there.
inline int distance_band(int distance) {
  return distance < 5 ? distance : distance < 7 ? 5 : distance < 11 ? 6 : 7;
}

}  // namespace tartib::dependency
