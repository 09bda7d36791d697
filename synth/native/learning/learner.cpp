#include "learning/learner.hpp"

#include <algorithm>
#include <cmath>

namespace tartib::learning {

void simplify(SparseVector& vector) {
  std::stable_sort(vector.begin(), vector.end(), [](Term a, Term b) { return a.slot < b.slot; });
  auto kept = vector.begin();
  for (auto term = vector.begin(); term != vector.end();) {
    Term sum = *term;
    while (++term != vector.end() && term->slot == sum.slot) sum.value += term->value;
    if (std::abs(sum.value) > kNegligible) *kept++ = sum;
  }
  vector.erase(kept, vector.end());
}

Learner::Learner(Weights initial) : weights_(std::move(initial)), late_(weights_.size()) {}

Learner::Learner(BinaryReader& file) : weights_(file) {
  const Span<double> late = file.map_section<double>();
  const Span<float> squares = file.map_section<float>();
  if (late.size() != weights_.size() || (!squares.empty() && squares.size() != late.size())) {
    throw file.damaged();
  }
  late_.assign(late.begin(), late.end());
  squares_.assign(squares.begin(), squares.end());
  examples_ = file.value_section<uint64_t>();
}

void Learner::write(BinaryWriter& file) const {
  weights_.write(file);
  file.write_section<double>(late_);
  file.write_section<float>(squares_);
  file.write_section<uint64_t>({&examples_, 1});
}

Weights Learner::averaged() const {
  Weights mean = weights_;
  for (Weights::Slot slot = 0; examples_ > 0 && slot < mean.size(); ++slot) {
    mean[slot] -= late_[slot] / examples_;
  }
  return mean;
}

double Learner::score(const SparseVector& vector) const {
  double sum = 0;
  for (const auto [slot, value] : vector) sum += weights_[slot] * value;
  return sum;
}

template <class Rate>
bool Learner::step(const SparseVector& difference, float margin, float limit, Rate rate) {
  const double loss = margin - score(difference);
  if (loss <= 0 || difference.empty()) return false;
  double norm = 0;
  for (const Term term : difference) norm += rate(term) * term.value * term.value;
  const double size = std::min<double>(limit, loss / norm);
  for (const Term term : difference) add(term.slot, size * rate(term) * term.value);
  return true;
}

bool Learner::enforce_margin(const SparseVector& difference, float margin, float limit) {
  return step(difference, margin, limit, [](Term) { return 1.0f; });
}

bool Learner::enforce_margin_adaptively(const SparseVector& difference, float margin, float limit) {
  squares_.resize(weights_.size());
  const auto rate = [this](Term term) {
    return 1 / std::sqrt(squares_[term.slot] + term.value * term.value);
  };
  if (!step(difference, margin, limit, rate)) return false;
  for (const auto [slot, value] : difference) squares_[slot] += value * value;
  return true;
}

void Learner::ascend(const SparseVector& gradient, float rate, float initial_accumulator) {
  squares_.resize(weights_.size());
  for (const auto [slot, value] : gradient) {
    add(slot, rate * value / std::sqrt(initial_accumulator + (squares_[slot] += value * value)));
  }
}

}  // namespace tartib::learning
