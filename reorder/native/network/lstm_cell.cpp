#include "network/lstm_cell.hpp"

#include <cmath>

#include "network/vectorized.hpp"

namespace tartib::network {
namespace {

// Lambert's continued fraction, good to 1e-4. Unlike std::tanh it vectorises, and is the same in every libm.
[[gnu::always_inline]] inline float squash(float x) {
  constexpr float kLimit = 4.97f;  // where the fraction reaches 1
  x = 0.5f * (std::fabs(x + kLimit) - std::fabs(x - kLimit));
  const float s = x * x;
  return x * (135135 + s * (17325 + s * (378 + s))) / (135135 + s * (62370 + s * (3150 + s * 28)));
}

double squash(double x) { return std::tanh(x); }

template <class T>
TARTIB_VECTORIZED void forwards(size_t size, T* __restrict gates, const T* earlier_cells, T* cells,
                                T* __restrict state) {
  const T *input = gates, *forget = gates + size, *output = gates + 2 * size;
  T* candidate = gates + 3 * size;
  for (size_t i = 0; i < 3 * size; ++i) gates[i] = 0.5f + 0.5f * squash(0.5f * gates[i]);  // the sigmoid
  for (size_t i = 0; i < size; ++i) candidate[i] = squash(candidate[i]);
  for (size_t i = 0; i < size; ++i) cells[i] = forget[i] * earlier_cells[i] + input[i] * candidate[i];
  for (size_t i = 0; i < size; ++i) state[i] = output[i] * squash(cells[i]);
}

template <class T>
TARTIB_VECTORIZED void backwards(size_t size, const T* gates, const T* earlier_cells, const T* cells,
                                 const T* d_state, T* __restrict d_cells, T* __restrict d_gates) {
  const T *input = gates, *forget = gates + size, *output = gates + 2 * size, *candidate = gates + 3 * size;
  for (size_t i = 0; i < size; ++i) {
    const T squashed = squash(cells[i]);
    d_cells[i] += d_state[i] * output[i] * (1 - squashed * squashed);
    d_gates[2 * size + i] = d_state[i] * squashed;
  }
  for (size_t i = 0; i < size; ++i) d_gates[i] = d_cells[i] * candidate[i];
  for (size_t i = 0; i < size; ++i) d_gates[size + i] = d_cells[i] * earlier_cells[i];
  for (size_t i = 0; i < 3 * size; ++i) d_gates[i] *= gates[i] * (1 - gates[i]);
  for (size_t i = 0; i < size; ++i) {
    d_gates[3 * size + i] = d_cells[i] * input[i] * (1 - candidate[i] * candidate[i]);
    d_cells[i] *= forget[i];
  }
}

}  // namespace

template <class T>
void lstm_step(size_t size, T* gates, const T* earlier_cells, T* cells, T* state) {
  forwards(size, gates, earlier_cells, cells, state);
}

template <class T>
void lstm_step_back(size_t size, const T* gates, const T* earlier_cells, const T* cells, const T* d_state,
                    T* d_cells, T* d_gates) {
  backwards(size, gates, earlier_cells, cells, d_state, d_cells, d_gates);
}

template void lstm_step(size_t, float*, const float*, float*, float*);
template void lstm_step(size_t, double*, const double*, double*, double*);
template void lstm_step_back(size_t, const float*, const float*, const float*, const float*, float*, float*);
template void lstm_step_back(size_t, const double*, const double*, const double*, const double*, double*,
                             double*);

}  // namespace tartib::network
