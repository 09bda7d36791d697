// Online learning of a linear model, with averaging (Collins 2002).
#pragma once

#include <vector>

#include "learning/weights.hpp"

namespace tartib::learning {

struct Term {
  Weights::Slot slot;
  float value;
};
using SparseVector = std::vector<Term>;

constexpr float kNegligible = 1e-5f;  // what rounding may leave of terms that cancel

// Sorts by slot, sums the terms of each, and drops those that cancel.
void simplify(SparseVector& vector);

class Learner {
 public:
  explicit Learner(Weights initial);
  // Its whole state, so that training can be resumed.
  explicit Learner(BinaryReader& file);
  void write(BinaryWriter& file) const;

  const Weights& weights() const { return weights_; }
  double score(const SparseVector& vector) const;
  // The mean of the weights over all examples so far.
  Weights averaged() const;
  // Call it after each example, whether or not that changed the weights.
  void next_example() { ++examples_; }

  // The perceptron's step.
  void add(Weights::Slot slot, float step) {
    weights_[slot] += step;
    late_[slot] += static_cast<double>(examples_) * step;
  }
  // Passive-aggressive (Crammer et al. 2006): the least change that gives the simplified `difference` a
  // score of `margin`, but at most `limit` times `difference`. Returns whether anything changed.
  bool enforce_margin(const SparseVector& difference, float margin, float limit);
  // The same in the metric of AdaGrad (Duchi et al. 2011), in which features that have often been updated,
  // or have large values, move less.
  bool enforce_margin_adaptively(const SparseVector& difference, float margin, float limit);
  // AdaGrad's own step. `initial_accumulator` counts as a sum of earlier squares, and so damps the first
  // steps.
  void ascend(const SparseVector& gradient, float rate, float initial_accumulator);

 private:
  template <class Rate>
  bool step(const SparseVector& difference, float margin, float limit, Rate rate);

  Weights weights_;
  std::vector<double> late_;    // each step, times the number of examples that came before it
  std::vector<float> squares_;  // of the values in adaptive updates; empty until the first
  uint64_t examples_ = 0;
};

}  // namespace tartib::learning
