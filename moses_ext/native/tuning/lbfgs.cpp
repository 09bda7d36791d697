#include "tuning/lbfgs.hpp"

#include <cmath>
#include <deque>
#include <numeric>

namespace tartib::tuning {
namespace {

constexpr int kIterations = 200;
constexpr size_t kMemory = 10;
constexpr double kLeastGain = 1e-8;           // as a share of the value
constexpr double kSufficientDecrease = 1e-4;  // Armijo's condition
constexpr double kLeastStep = 1e-20;

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Vector plus(Vector a, double factor, const Vector& b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

struct Change {
  Vector point, gradient;
  double curvature;  // their dot product
};

// The gradient times the inverse Hessian that the changes, newest first, suggest.
Vector newton_step(const std::deque<Change>& changes, Vector step) {
  if (changes.empty()) return step;
  Vector shares;
  for (const Change& change : changes) {
    shares.push_back(dot(change.point, step) / change.curvature);
    step = plus(std::move(step), -shares.back(), change.gradient);
  }
  const double scale = changes[0].curvature / dot(changes[0].gradient, changes[0].gradient);
  for (double& value : step) value *= scale;
  for (size_t i = changes.size(); i-- > 0;) {
    const double share = shares[i] - dot(changes[i].gradient, step) / changes[i].curvature;
    step = plus(std::move(step), share, changes[i].point);
  }
  return step;
}

}  // namespace

Vector minimize(const Objective& objective, Vector point) {
  Vector gradient(point.size()), next_gradient(point.size());
  double value = objective(point, gradient);
  std::deque<Change> changes;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const Vector step = newton_step(changes, gradient);
    const double slope = dot(step, gradient);
    Vector next;
    double next_value;
    for (double size = 1;; size /= 4) {
      if (size < kLeastStep) return point;
      next = plus(point, -size, step);
      next_value = objective(next, next_gradient);
      if (next_value <= value - kSufficientDecrease * size * slope) break;
    }
    if (value - next_value <= kLeastGain * std::abs(value)) return next;

    Change change{plus(next, -1, point), plus(next_gradient, -1, gradient), 0};
    change.curvature = dot(change.point, change.gradient);
    if (change.curvature > 0) changes.push_front(std::move(change));
    if (changes.size() > kMemory) changes.pop_back();
    point = next, gradient = next_gradient, value = next_value;
  }
  return point;
}

}  // namespace tartib::tuning
