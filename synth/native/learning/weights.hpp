// The weights of a linear model over hashed features.
#pragma once

#include <cstdint>
#include <vector>

#include "base/binary.hpp"
#include "base/hash.hpp"

namespace tartib::learning {

// A feature is the hash of its template's number and of the values that the template joins.
template <class... Values>
uint64_t feature(uint64_t start, Values... values) {
  ((start = hash_combine(start, static_cast<uint64_t>(values))), ...);
  return start;
}

// No keys are stored: features whose hashes fall in one slot share a weight (Weinberger et al. 2009).
class Weights {
 public:
  using Slot = uint32_t;
  // No feature falls in the slots below this. They are for real-valued features that have numbers.
  static constexpr Slot kReserved = 256;
  // A classifier may use this many slots from a feature's on, one for each class.
  static constexpr Slot kLongestRow = 256;

  // All 0. There are 2^bits places for features.
  explicit Weights(unsigned bits);
  explicit Weights(BinaryReader& file);
  // Only the weights that are not 0 take space.
  void write(BinaryWriter& file) const;

  Slot slot(uint64_t feature) const { return kReserved + static_cast<Slot>(feature >> (64 - bits_)); }
  const float& operator[](Slot slot) const { return values_[slot]; }
  float& operator[](Slot slot) { return values_[slot]; }
  Slot size() const { return values_.size(); }

 private:
  unsigned bits_;
  std::vector<float> values_;
};

}  // namespace tartib::learning
