// Which units of a bag are used. Unlike a Coverage it does not tell apart the copies of a repeated unit.
#pragma once

#include <cstdint>
#include <vector>

#include "base/arena.hpp"
#include "base/hash.hpp"

namespace tartib::ordering {

// A bit string in an arena, with a counter for each kind of unit.
using Multiset = const uint64_t*;

// Each counter has a spare bit above it, which a bias makes any count that the bag cannot supply carry into.
// So two multisets are checked against the bag by one addition for every 64 bits.
class Multisets {
 public:
  template <class Kind>
  explicit Multisets(const std::vector<Kind>& bag) {
    unsigned shift = 64;
    for (const Kind& kind : bag) {
      const unsigned width = 32 - __builtin_clz(kind.copies);
      if (shift + width >= 64) blocks_.emplace_back(), shift = 0;
      places_.push_back({blocks_.size() - 1, uint64_t{1} << shift});
      blocks_.back().bias |= ((uint64_t{1} << width) - 1 - kind.copies) << shift;
      blocks_.back().spare |= uint64_t{1} << (shift + width);
      shift += width + 1;
    }
  }

  // The bag must hold all of `kinds`.
  Multiset of(Span<int> kinds, Arena& arena) const {
    uint64_t* bits = arena.allocate<uint64_t>(blocks_.size());
    std::fill_n(bits, blocks_.size(), 0);
    for (const int kind : kinds) bits[places_[kind].block] += places_[kind].one;
    return bits;
  }

  bool fit_together(Multiset a, Multiset b) const {
    for (size_t i = 0; i < blocks_.size(); ++i) {
      if ((a[i] + b[i] + blocks_[i].bias) & blocks_[i].spare) return false;
    }
    return true;
  }

  Multiset sum(Multiset a, Multiset b, Arena& arena) const {
    uint64_t* bits = arena.allocate<uint64_t>(blocks_.size());
    for (size_t i = 0; i < blocks_.size(); ++i) bits[i] = a[i] + b[i];
    return bits;
  }

  // The sum of these over its units is a hash of a multiset.
  static uint64_t hash(int kind) { return hash_combine(hash_combine(1, kind), 1); }

 private:
  struct Block {
    uint64_t bias = 0, spare = 0;
  };
  struct Place {
    size_t block;
    uint64_t one;
  };

  std::vector<Block> blocks_;
  std::vector<Place> places_;
};

}  // namespace tartib::ordering
