#include "learning/packing.hpp"

#include <algorithm>
#include <cmath>

namespace tartib::learning {
namespace {

struct Packed {
  uint8_t gap;  // slots skipped since the last one
  int8_t steps;
};

}  // namespace

void write_packed(const Weights& weights, size_t most, BinaryWriter& file) {
  std::vector<float> sizes(most + 1);
  for (Weights::Slot slot = 0; slot < weights.size(); ++slot) {
    if (weights[slot] != 0) sizes.push_back(std::abs(weights[slot]));
  }
  std::nth_element(sizes.begin(), sizes.begin() + most, sizes.end(), std::greater());
  const float dropped = sizes[most], step = *std::max_element(sizes.begin(), sizes.end()) / INT8_MAX;

  std::vector<Packed> packed;
  uint8_t gap = 0;
  for (Weights::Slot slot = 0; slot < weights.size(); ++slot) {
    const int8_t steps = std::abs(weights[slot]) > dropped ? std::lround(weights[slot] / step) : 0;
    if (steps == 0 && gap < UINT8_MAX) {
      ++gap;
    } else {
      packed.push_back({gap, steps});
      gap = 0;
    }
  }
  file.write_section<float>({&step, 1});
  file.write_section<Packed>(packed);
}

Weights read_packed(unsigned bits, BinaryReader& file) {
  Weights weights(bits);
  const auto step = file.value_section<float>();
  if (!(step >= 0 && step < 1e9f)) throw file.damaged();  // so that no sum of weights overflows
  Weights::Slot slot = 0;
  for (const auto [gap, steps] : file.map_section<Packed>()) {
    if ((slot += gap) >= weights.size()) throw file.damaged();
    weights[slot++] = steps * step;
  }
  return weights;
}

}  // namespace tartib::learning
