// Multiplying in 16-bit integers, of which a processor takes twice as many at once as of floats.
//
// Each column of weights and each row of input is scaled to about 12 bits, so a product is off by a few parts
// in 10,000. The sums are exact, so it is the same on any processor and whatever other rows are computed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace tartib::network {

// It is used as Weights is.
class QuantizedWeights {
 public:
  static constexpr size_t kPanel = 16;  // columns that are stored together
  // Two rows of a panel, interleaved, since one instruction multiplies and adds neighbours.
  struct alignas(64) Strip {
    int16_t values[kPanel][2];
  };

  QuantizedWeights(const float* row_major, size_t rows, size_t columns);

  size_t rows() const { return rows_; }
  size_t width() const { return scales_.size(); }
  void multiply_add(const float* input, size_t count, float* output) const;

 private:
  size_t rows_, row_pairs_;
  float largest_;              // of the integers, so that no sum of products overflows
  std::vector<float> scales_;  // what 1 stands for, in each column
  std::vector<Strip> panels_;
};

}  // namespace tartib::network
