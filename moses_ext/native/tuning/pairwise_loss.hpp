// What PRO minimises: the negative log posterior of a logistic regression that ranks pairs of candidates.
#pragma once

#include "tuning/lbfgs.hpp"
#include "tuning/pool.hpp"

namespace tartib::tuning {

// The better candidate less the worse one.
struct RankedPair {
  SparseValues tuneable;
  double fixed_score = 0;
};

// An `Objective` over `size` weights. Only those that occur in a pair have a prior. It refers to `pairs`.
class PairwiseLoss {
 public:
  PairwiseLoss(const std::vector<RankedPair>& pairs, size_t size);
  double operator()(const Vector& weights, Vector& gradient) const;

 private:
  const std::vector<RankedPair>& pairs_;
  std::vector<bool> seen_;
};

}  // namespace tartib::tuning
