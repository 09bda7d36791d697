// The dense arithmetic of the networks.
//
// Every sum is taken in one fixed order and without fused multiply-adds, so a row's result is the same on any
// processor and whatever other rows are computed with it.
#pragma once

#include <cstddef>
#include <vector>

#include "base/span.hpp"

namespace tartib::network {

// A matrix of weights, laid out for multiplying rows by it.
class Weights {
 public:
  static constexpr size_t kPanel = 32;  // columns that are stored together
  struct alignas(64) Strip {
    float values[kPanel];
  };

  Weights(const float* row_major, size_t rows, size_t columns);

  size_t rows() const { return rows_; }
  // The number of columns, rounded up to whole panels.
  size_t width() const { return panels_.size() / rows_ * kPanel; }
  // output += input * this, for `count` rows. Input rows have rows() values and output rows width().
  void multiply_add(const float* input, size_t count, float* output) const;

 private:
  size_t rows_;
  std::vector<Strip> panels_;
};

// output = max(0, bias + the sum of `rows`). All have `size` values, which must be whole panels.
void rectified_sum(const float* bias, Span<const float*> rows, size_t size, float* output);

}  // namespace tartib::network
