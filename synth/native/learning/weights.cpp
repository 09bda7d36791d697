#include "learning/weights.hpp"

#include <cmath>

namespace tartib::learning {
namespace {

constexpr unsigned kMostBits = 30;
constexpr float kLargest = 1e9f;  // so that no sum of weights overflows

struct Stored {
  Weights::Slot slot;
  float value;
};

unsigned read_bits(BinaryReader& file) {
  const auto bits = file.value_section<uint32_t>();
  if (bits < 1 || bits > kMostBits) throw file.damaged();
  return bits;
}

}  // namespace

Weights::Weights(unsigned bits) : bits_(bits), values_(kReserved + (size_t{1} << bits) + kLongestRow) {}

Weights::Weights(BinaryReader& file) : Weights(read_bits(file)) {
  for (const Stored& weight : file.map_section<Stored>()) {
    if (weight.slot >= size() || !(std::abs(weight.value) < kLargest)) throw file.damaged();
    values_[weight.slot] = weight.value;
  }
}

void Weights::write(BinaryWriter& file) const {
  const uint32_t bits = bits_;
  file.write_section<uint32_t>({&bits, 1});
  for (Slot slot = 0; slot < size(); ++slot) {
    if (const Stored weight{slot, values_[slot]}; weight.value != 0) file.append(&weight, sizeof weight);
  }
  file.end_section();
}

}  // namespace tartib::learning
