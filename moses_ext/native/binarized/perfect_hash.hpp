// A minimal perfect hash function by "compress, hash and displace" (Belazzougui et al. 2009), as the library
// cmph stores it. It maps its n keys to 0 to n - 1, and any other string to some number.
#pragma once

#include "base/bytes.hpp"

namespace tartib::binarized {

class PerfectHash {
 public:
  // Takes it from the front of `bytes`.
  explicit PerfectHash(Bytes& bytes);

  // Releases of cmph differ in whether the bytes of a key that is not ASCII `are_signed`.
  uint64_t operator()(std::string_view key, bool are_signed) const;

 private:
  // Rising numbers, split as by Elias and Fano: their low bits in an array, and the rest in unary.
  struct Rising {
    uint32_t low_width;
    Bytes high, low;

    // The number of zeros before the one with that index.
    uint64_t zeros_before(uint64_t one) const;
    uint64_t low_bits(uint64_t index) const { return low.bits(index * low_width, low_width); }
  };

  uint64_t displacement(uint32_t bucket) const;
  uint64_t empty_slots_before(uint64_t slot) const;

  uint32_t seed_, slots_, buckets_, last_empty_, empty_count_;
  Rising code_ends_, empty_slots_;
  Bytes codes_;
};

}  // namespace tartib::binarized
