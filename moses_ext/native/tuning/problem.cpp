#include "tuning/problem.hpp"

#include <cmath>

#include "base/parallel.hpp"

namespace tartib::tuning {

double Problem::norm(const Weights& weights) const {
  double sum = 0;
  for (size_t i = 0; i < pool.dense_count(); ++i) sum += tuneable[i] ? std::abs(weights[i]) : 0;
  return sum;
}

Weights Problem::rescaled(Weights weights, double target) const {
  const double present = norm(weights);
  if (!keep_norm || present == 0 || target == 0) return weights;
  for (size_t i = 0; i < weights.size(); ++i) weights[i] *= tuneable[i] ? target / present : 1;
  return weights;
}

Weights best_attempt(const Problem& problem, size_t count, const std::function<Solution(size_t)>& attempt) {
  std::vector<Solution> solutions(count);
  parallel_for(count, problem.threads, [&](size_t index, unsigned) { solutions[index] = attempt(index); });
  const auto by_bleu = [](const Solution& a, const Solution& b) { return a.bleu < b.bleu; };
  return std::max_element(solutions.begin(), solutions.end(), by_bleu)->weights;
}

}  // namespace tartib::tuning
