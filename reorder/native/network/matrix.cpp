#include "network/matrix.hpp"

#include <cmath>

// Wheels must run anywhere, so wider vectors are chosen when the library is loaded.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define TARTIB_VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define TARTIB_VECTORIZED
#endif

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

// Lambert's continued fraction, good to 1e-4. Unlike std::tanh it vectorises, and is the same in every libm.
[[gnu::always_inline]] inline float squash(float x) {
  constexpr float kLimit = 4.97f;  // where the fraction reaches 1
  x = 0.5f * (std::fabs(x + kLimit) - std::fabs(x - kLimit));
  const float s = x * x;
  return x * (135135 + s * (17325 + s * (378 + s))) / (135135 + s * (62370 + s * (3150 + s * 28)));
}

TARTIB_VECTORIZED void advance_cells(float* gates, size_t size, float* cells, float* state) {
  for (size_t i = 0; i < 3 * size; ++i) gates[i] = 0.5f + 0.5f * squash(0.5f * gates[i]);
  for (size_t i = 0; i < size; ++i) {
    cells[i] = gates[size + i] * cells[i] + gates[i] * squash(gates[3 * size + i]);
  }
  for (size_t i = 0; i < size; ++i) state[i] = gates[2 * size + i] * squash(cells[i]);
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

void lstm_step(float* gates, size_t size, float* cells, float* state) {
  advance_cells(gates, size, cells, state);
}

}  // namespace tartib::network
