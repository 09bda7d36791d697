#include "tuning/pairwise_loss.hpp"

#include <algorithm>
#include <cmath>

#include "base/interrupt.hpp"

namespace tartib::tuning {

constexpr double kPriorPrecision = 1;  // of a Gaussian on each weight

PairwiseLoss::PairwiseLoss(const std::vector<RankedPair>& pairs, size_t size) : pairs_(pairs), seen_(size) {
  for (const RankedPair& pair : pairs) {
    for (const auto& [feature, value] : pair.tuneable) seen_.at(feature) = true;
  }
}

double PairwiseLoss::operator()(const Vector& weights, Vector& gradient) const {
  check_interrupt();
  double loss = 0;
  for (size_t i = 0; i < weights.size(); ++i) {
    gradient[i] = seen_[i] ? kPriorPrecision * weights[i] : 0;
    loss += gradient[i] * weights[i] / 2;
  }
  for (const RankedPair& pair : pairs_) {
    double margin = pair.fixed_score;
    for (const auto& [feature, value] : pair.tuneable) margin += weights[feature] * value;
    const double odds = std::exp(-std::abs(margin));  // of the less likely order
    loss += std::log1p(odds) + std::max(0.0, -margin);
    const double wrong = (margin > 0 ? odds : 1) / (1 + odds);
    for (const auto& [feature, value] : pair.tuneable) gradient[feature] -= wrong * value;
  }
  return loss;
}

}  // namespace tartib::tuning
