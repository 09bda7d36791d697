#include "network/matrix.hpp"

#include <cmath>

#include "network/vectorized.hpp"

namespace tartib::network {
namespace {

constexpr size_t kPanel = Weights::kPanel;

// The sums of kRows rows by one panel stay in registers.
template <size_t kRows>
[[gnu::always_inline]] inline void multiply_block(const float* input, size_t depth,
                                                  const Weights::Strip* panel, float* output, size_t width) {
  float sums[kRows][kPanel] = {};
  for (size_t k = 0; k < depth; ++k) {
    for (size_t row = 0; row < kRows; ++row) {
      const float value = input[row * depth + k];
      for (size_t column = 0; column < kPanel; ++column) sums[row][column] += value * panel[k].values[column];
    }
  }
  for (size_t row = 0; row < kRows; ++row) {
    for (size_t column = 0; column < kPanel; ++column) output[row * width + column] += sums[row][column];
  }
}

TARTIB_VECTORIZED void multiply_panel(const float* input, size_t count, size_t depth,
                                      const Weights::Strip* panel, float* output, size_t width) {
  size_t row = 0;
  for (; row + 4 <= count; row += 4) {
    multiply_block<4>(input + row * depth, depth, panel, output + row * width, width);
  }
  for (; row < count; ++row)
    multiply_block<1>(input + row * depth, depth, panel, output + row * width, width);
}

TARTIB_VECTORIZED void rectify_panels(const float* bias, Span<const float*> rows, size_t size,
                                      float* output) {
  for (size_t first = 0; first < size; first += kPanel) {
    float sums[kPanel];
    for (size_t i = 0; i < kPanel; ++i) sums[i] = bias[first + i];
    for (const float* row : rows) {
      for (size_t i = 0; i < kPanel; ++i) sums[i] += row[first + i];
    }
    for (size_t i = 0; i < kPanel; ++i) output[first + i] = 0.5f * (sums[i] + std::fabs(sums[i]));
  }
}

}  // namespace

Weights::Weights(const float* row_major, size_t rows, size_t columns)
    : rows_(rows), panels_(rows * ((columns + kPanel - 1) / kPanel)) {
  for (size_t row = 0; row < rows; ++row) {
    for (size_t column = 0; column < columns; ++column) {
      panels_[column / kPanel * rows + row].values[column % kPanel] = row_major[row * columns + column];
    }
  }
}

void Weights::multiply_add(const float* input, size_t count, float* output) const {
  for (size_t column = 0; column < width(); column += kPanel) {
    multiply_panel(input, count, rows_, &panels_[column / kPanel * rows_], output + column, width());
  }
}

void rectified_sum(const float* bias, Span<const float*> rows, size_t size, float* output) {
  rectify_panels(bias, rows, size, output);
}

}  // namespace tartib::network
