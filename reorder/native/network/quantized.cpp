#include "network/quantized.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "network/vectorized.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace tartib::network {
namespace {

using Strip = QuantizedWeights::Strip;
constexpr size_t kPanel = QuantizedWeights::kPanel;

// Writes `values` as integers of at most `largest` either way, and returns what 1 then stands for.
TARTIB_VECTORIZED float quantize(const float* values, size_t size, float largest, int16_t* integers) {
  int32_t most =
      0;  // the bits of a positive float sort as it does, and unlike floats' their maximum vectorises
  for (size_t i = 0; i < size; ++i) {
    int32_t bits;
    std::memcpy(&bits, values + i, sizeof bits);
    most = std::max(most, bits & INT32_MAX);
  }
  float magnitude;
  std::memcpy(&magnitude, &most, sizeof magnitude);
  if (!(magnitude > 1e-30f && magnitude <= std::numeric_limits<float>::max())) {
    std::fill_n(integers, size, 0);
    return magnitude;
  }
  const float factor = largest / magnitude;
  for (size_t i = 0; i < size; ++i) {
    integers[i] = static_cast<int16_t>(values[i] * factor + std::copysign(0.5f, values[i]));
  }
  return magnitude / largest;
}

// Rows of input by one panel of weights.
struct Product {
  const int16_t* input;
  const float *input_scales, *panel_scales;
  const Strip* panel;
  size_t pairs, width;  // of a row of input, and of output
  float* output;

  [[gnu::always_inline]] void add(size_t row, const int32_t* sums) const {
    float* __restrict results = output + row * width;
    const float scale = input_scales[row];
#pragma GCC unroll 1  // unrolled first, it would not be vectorised
    for (size_t i = 0; i < kPanel; ++i) results[i] += sums[i] * scale * panel_scales[i];
  }
};

void multiply_anywhere(const Product& product, size_t count) {
  for (size_t row = 0; row < count; ++row) {
    int32_t sums[kPanel] = {};
    for (size_t k = 0; k < product.pairs; ++k) {
      const int16_t* pair = product.input + 2 * (row * product.pairs + k);
      const auto& weights = product.panel[k].values;
      for (size_t i = 0; i < kPanel; ++i) sums[i] += pair[0] * weights[i][0] + pair[1] * weights[i][1];
    }
    product.add(row, sums);
  }
}

#ifdef __x86_64__
// The same with the instruction that compilers do not find. The sums of kRows rows stay in registers.
template <size_t kRows>
[[gnu::target("avx2")]] inline void multiply_rows(const Product& product, size_t first) {
  using Sums = int32_t __attribute__((vector_size(32)));
  Sums left[kRows] = {}, right[kRows] = {};
  const int16_t* input = product.input + 2 * first * product.pairs;
  for (size_t k = 0; k < product.pairs; ++k) {
    const auto* weights = reinterpret_cast<const __m256i*>(product.panel + k);
    for (size_t row = 0; row < kRows; ++row) {
      int32_t pair;
      std::memcpy(&pair, input + 2 * (row * product.pairs + k), sizeof pair);
      left[row] += reinterpret_cast<Sums>(_mm256_madd_epi16(_mm256_set1_epi32(pair), weights[0]));
      right[row] += reinterpret_cast<Sums>(_mm256_madd_epi16(_mm256_set1_epi32(pair), weights[1]));
    }
  }
  for (size_t row = 0; row < kRows; ++row) {
    const Sums halves[] = {left[row], right[row]};
    int32_t sums[kPanel];
    std::memcpy(sums, halves, sizeof sums);
    product.add(first + row, sums);
  }
}

[[gnu::target("avx2")]] void multiply_with_avx2(const Product& product, size_t count) {
  size_t row = 0;
  for (; row + 4 <= count; row += 4) multiply_rows<4>(product, row);
  for (; row < count; ++row) multiply_rows<1>(product, row);
}

// With AVX-512's VNNI, one instruction multiplies a whole strip and adds it to the sums. Each sum waits for
// its last step, so it takes many rows at once to keep the processor busy.
template <size_t kRows>
[[gnu::target("avx512f,avx512vnni")]] void multiply_with_vnni(const Product& product, size_t row,
                                                              size_t end) {
  for (; row + kRows <= end; row += kRows) {
    __m512i sums[kRows] = {};
    const int16_t* input = product.input + 2 * row * product.pairs;
    for (size_t k = 0; k < product.pairs; ++k) {
      const __m512i weights = _mm512_load_si512(product.panel + k);
#pragma GCC unroll 8
      for (size_t i = 0; i < kRows; ++i) {
        int32_t pair;
        std::memcpy(&pair, input + 2 * (i * product.pairs + k), sizeof pair);
        sums[i] = _mm512_dpwssd_epi32(sums[i], weights, _mm512_set1_epi32(pair));
      }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < kRows; ++i) {
      int32_t columns[kPanel];
      _mm512_storeu_si512(columns, sums[i]);
      product.add(row + i, columns);
    }
  }
  if constexpr (kRows > 1) multiply_with_vnni<kRows / 2>(product, row, end);
}
#endif

void multiply(const Product& product, size_t count) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512vnni")) return multiply_with_vnni<8>(product, 0, count);
  if (__builtin_cpu_supports("avx2")) return multiply_with_avx2(product, count);
#endif
  multiply_anywhere(product, count);
}

}  // namespace

QuantizedWeights::QuantizedWeights(const float* row_major, size_t rows, size_t columns)
    : rows_(rows),
      row_pairs_((rows + 1) / 2),
      largest_(std::min<float>(std::floor(std::sqrt(double{INT32_MAX} / rows)), INT16_MAX)),
      scales_((columns + kPanel - 1) / kPanel * kPanel),
      panels_(row_pairs_ * width() / kPanel) {
  std::vector<float> values(rows);
  std::vector<int16_t> integers(rows);
  for (size_t column = 0; column < columns; ++column) {
    for (size_t row = 0; row < rows; ++row) values[row] = row_major[row * columns + column];
    scales_[column] = quantize(values.data(), rows, largest_, integers.data());
    for (size_t row = 0; row < rows; ++row) {
      panels_[column / kPanel * row_pairs_ + row / 2].values[column % kPanel][row % 2] = integers[row];
    }
  }
}

void QuantizedWeights::multiply_add(const float* input, size_t count, float* output) const {
  constexpr size_t kRowsAtOnce = 32;  // so that they and a panel stay in the nearest cache
  std::vector<int16_t> integers(std::min(count, kRowsAtOnce) * 2 * row_pairs_);
  float scales[kRowsAtOnce];
  for (size_t first = 0; first < count; first += kRowsAtOnce) {
    const size_t part = std::min(count - first, kRowsAtOnce);
    for (size_t row = 0; row < part; ++row) {
      scales[row] = quantize(input + (first + row) * rows_, rows_, largest_, &integers[row * 2 * row_pairs_]);
    }
    for (size_t column = 0; column < width(); column += kPanel) {
      const Strip* panel = &panels_[column / kPanel * row_pairs_];
      float* corner = output + first * width() + column;
      multiply({integers.data(), scales, &scales_[column], panel, row_pairs_, width(), corner}, part);
    }
  }
}

}  // namespace tartib::network
