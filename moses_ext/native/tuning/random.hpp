// Random numbers that are the same everywhere, which those of <random>'s distributions are not.
#pragma once

#include <utility>
#include <vector>

#include "base/hash.hpp"

namespace tartib::tuning {

// Each task takes a stream of its own, so that it does not matter which thread runs it.
class Random {
 public:
  Random(uint64_t seed, uint64_t stream) : key_(hash_combine(hash_combine(0, seed), stream)) {}

  size_t below(size_t limit) { return bucket_of(next(), limit); }
  // From -1 to 1.
  double symmetric() { return static_cast<double>(next() >> 11) * 0x1p-52 - 1; }

  template <class T>
  void shuffle(std::vector<T>& items) {
    for (size_t size = items.size(); size > 1; --size) std::swap(items[size - 1], items[below(size)]);
  }

 private:
  uint64_t next() { return hash_combine(hash_combine(key_, ++drawn_), 0); }

  uint64_t key_, drawn_ = 0;
};

}  // namespace tartib::tuning
