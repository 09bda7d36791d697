// What an optimiser is given, and the three optimisers.
#pragma once

#include <functional>

#include "tuning/pool.hpp"

namespace tartib::tuning {

struct Problem {
  const Pool& pool;
  Weights start;
  std::vector<bool> tuneable;  // for each weight
  // Multiplying all weights by one number changes no ranking, so optimisers let their size wander. It does
  // change their balance with fixed penalties and with a decoder's beam threshold. With `keep_norm`, the
  // result has the norm of `start`.
  bool keep_norm;
  uint64_t seed;
  unsigned threads;

  // The sum of the magnitudes of the tuneable dense weights.
  double norm(const Weights& weights) const;
  // With `keep_norm`, scales the tuneable weights to the norm `target`, unless either norm is 0.
  Weights rescaled(Weights weights, double target) const;
  Weights normalized(Weights weights) const { return rescaled(std::move(weights), norm(start)); }
};

struct Solution {
  Weights weights;
  double bleu = -1;  // of the pool
};

// Runs the attempts on all threads, and returns the weights of the first with the highest BLEU.
Weights best_attempt(const Problem& problem, size_t count, const std::function<Solution(size_t)>& attempt);

Weights mert(const Problem& problem);  // tunes only dense features
Weights mira(const Problem& problem);
Weights pro(const Problem& problem);

}  // namespace tartib::tuning
