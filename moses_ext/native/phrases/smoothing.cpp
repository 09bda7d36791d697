#include "phrases/smoothing.hpp"

#include <algorithm>
#include <string>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib {
namespace {

// Moses passes counts from one program to the next as text with 6 digits.
float as_printed(uint64_t count) {
  float value = count;
  if (count < 1000000) return value;
  std::string text;
  append_general(text, value);
  parse_number(text, value);
  return value;
}

}  // namespace

void CountsOfCounts::operator+=(const CountsOfCounts& other) {
  pairs += other.pairs;
  for (size_t count = 0; count < with_count.size(); ++count) with_count[count] += other.with_count[count];
}

PhraseProbability::PhraseProbability(Smoothing smoothing, const CountsOfCounts& counts)
    : smoothing_(smoothing), pairs_(counts.pairs) {
  if (smoothing == Smoothing::kGoodTuring) estimate_good_turing(counts);
  if (smoothing == Smoothing::kKneserNey) estimate_kneser_ney(counts);
}

// A count c becomes (c + 1) n(c + 1) / n(c), but never grows, nor loses a larger share than c - 1 does.
void PhraseProbability::estimate_good_turing(const CountsOfCounts& counts) {
  const auto n = [&](size_t count) { return static_cast<float>(counts.with_count[count]) + 0.1; };
  factors_[0] = 0.01f;
  for (size_t count = 1; count < factors_.size(); ++count) {
    const float factor = (count + 1.0f) / count * (n(count + 1) / n(count));
    factors_[count] = std::clamp(factor, factors_[count - 1], 1.0f);
  }
}

// The discounts of Chen and Goodman (1998).
void PhraseProbability::estimate_kneser_ney(const CountsOfCounts& counts) {
  constexpr float kLargest[] = {0, 0.9f, 1.9f, 2.9f}, kFallback[] = {0, 0.5f, 1, 1.5f};
  const auto n = [&](int count) { return static_cast<float>(counts.with_count[count]); };
  const uint64_t users[] = {0, counts.with_count[1], counts.with_count[2],
                            counts.pairs - counts.with_count[1] - counts.with_count[2]};
  const float y = n(1) / (n(1) + 2 * n(2));
  for (int count = 1; count <= 3; ++count) {
    const float discount = count - (count + 1) * y * n(count + 1) / n(count);
    const bool usable = discount >= 0;  // and not NaN
    discounts_[count] = usable ? std::min(discount, kLargest[count]) : kFallback[count];
    fell_back_ |= !usable && users[count] > 0;
  }
}

float PhraseProbability::operator()(uint64_t count, Marginal phrase, Marginal given) const {
  const float total = as_printed(given.count);
  float smoothed = as_printed(count);
  if (smoothing_ == Smoothing::kGoodTuring && count < factors_.size()) smoothed *= factors_[count];
  if (smoothing_ == Smoothing::kKneserNey) {
    const float discount = discounts_[std::min<uint64_t>(count, 3)];
    const float freed = discount * given.partners / total, lower_order = phrase.partners / pairs_;
    smoothed = smoothed - discount + total * freed * lower_order;
  }
  return smoothed / total;
}

}  // namespace tartib
