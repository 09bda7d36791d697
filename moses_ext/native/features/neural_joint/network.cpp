#include "features/neural_joint/network.hpp"

#include <numeric>
#include <stdexcept>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define TARTIB_WIDEST_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define TARTIB_WIDEST_VECTORS
#endif

namespace tartib::features::neural_joint {
namespace {

constexpr size_t kLanes = 16;

// The rectified sum of `rows`, times `output`, plus the bias that follows that. Each lane has a sum of its
// own, so that vectors of any width give the same result.
template <size_t kRows>
[[gnu::always_inline]] inline float output_of(const std::array<const float*, kRows>& rows,
                                              const float* output, size_t units) {
  float sums[kLanes] = {};
  for (size_t start = 0; start < units; start += kLanes) {
#pragma GCC unroll 1
    for (size_t lane = 0; lane < kLanes; ++lane) {
      float unit = rows[0][start + lane];
      for (size_t row = 1; row < kRows; ++row) unit += rows[row][start + lane];
      sums[lane] += (unit > 0 ? unit : 0) * output[start + lane];
    }
  }
  for (size_t lane = 0; lane < kLanes / 2; ++lane) sums[lane] += sums[lane + kLanes / 2];
  return std::accumulate(sums, sums + kLanes / 2, output[units]);
}

TARTIB_WIDEST_VECTORS float word_output(std::array<const float*, 5> rows, const float* output, size_t units) {
  return output_of(rows, output, units);
}

TARTIB_WIDEST_VECTORS float jump_output(std::array<const float*, 6> rows, const float* output, size_t units) {
  return output_of(rows, output, units);
}

}  // namespace

Network::Network(const std::vector<std::string>& words, const std::vector<std::string>& labels,
                 Span<float> history, Span<float> label_rows, Span<float> word_output,
                 Span<float> jump_output)
    : history_(history.begin(), history.end()),
      label_rows_(label_rows.begin(), label_rows.end()),
      word_output_(word_output.begin(), word_output.end()),
      jump_output_(jump_output.begin(), jump_output.end()) {
  for (const std::string& word : words) words_.add(word);
  for (const std::string& label : labels) labels_.add(label);
  constexpr size_t kJumps = 2 * kLongestJump + 1;
  if (words_.size() <= kMissing || labels_.size() <= kMissing || word_output.size() <= words_.size() ||
      jump_output.size() <= kJumps) {
    throw std::invalid_argument("the network is empty");
  }
  word_units_ = word_output.size() / words_.size() - 1;
  jump_units_ = jump_output.size() / kJumps - 1;
  const size_t units = word_units_ + jump_units_;
  if (word_units_ % kLanes || jump_units_ % kLanes || history.size() != words_.size() * kHistory * units ||
      label_rows.size() != labels_.size() * units) {
    throw std::invalid_argument("the network's layers do not fit together");
  }
}

float Network::word_score(const History& history, const float* source, WordId word) const {
  return word_output(
      {source, history_row(history, 0), history_row(history, 1), history_row(history, 2), label_row(history)},
      &word_output_[word * (word_units_ + 1)], word_units_);
}

float Network::jump_score(const History& history, const float* from, const float* to, int distance) const {
  const size_t jump = std::clamp(distance, -kLongestJump, kLongestJump) + kLongestJump, skip = word_units_;
  return jump_output(
      {from + skip, to + skip + jump_units_, history_row(history, 0) + skip, history_row(history, 1) + skip,
       history_row(history, 2) + skip, label_row(history) + skip},
      &jump_output_[jump * (jump_units_ + 1)], jump_units_);
}

}  // namespace tartib::features::neural_joint
