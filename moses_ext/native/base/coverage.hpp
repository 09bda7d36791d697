// Which positions of a sentence, of any length, are covered.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "base/arena.hpp"
#include "base/hash.hpp"

namespace tartib {

// An immutable bit vector in an arena; copies share it.
class Coverage {
 public:
  Coverage() = default;
  // Nothing covered.
  Coverage(int size, Arena& arena) : size_(size) {
    uint64_t* blocks = arena.allocate<uint64_t>(block_count());
    std::fill_n(blocks, block_count(), 0);
    blocks_ = blocks;
  }

  // This and the positions [start, end).
  Coverage with(int start, int end, Arena& arena) const {
    uint64_t* blocks = arena.allocate<uint64_t>(block_count());
    std::copy_n(blocks_, block_count(), blocks);
    for (int position = start; position < end; ++position) {
      blocks[position / 64] |= uint64_t{1} << position % 64;
    }
    Coverage result = *this;
    result.blocks_ = blocks;
    return result;
  }

  // This and `other`, which is for the same sentence.
  Coverage with(const Coverage& other, Arena& arena) const {
    uint64_t* blocks = arena.allocate<uint64_t>(block_count());
    for (int block = 0; block < block_count(); ++block) blocks[block] = blocks_[block] | other.blocks_[block];
    Coverage result = *this;
    result.blocks_ = blocks;
    return result;
  }

  bool overlaps(const Coverage& other) const {
    for (int block = 0; block < block_count(); ++block) {
      if (blocks_[block] & other.blocks_[block]) return true;
    }
    return false;
  }
  uint64_t hash() const {
    return std::accumulate(blocks_, blocks_ + block_count(), uint64_t{0}, hash_combine);
  }

  bool covers(int position) const { return blocks_[position / 64] >> position % 64 & 1; }
  // The first such position at or after `from`, or the sentence's length if there is none.
  int next_covered(int from) const { return next(from, 0); }
  int next_uncovered(int from) const { return next(from, ~uint64_t{0}); }

 private:
  int block_count() const { return size_ / 64 + 1; }

  int next(int from, uint64_t flip) const {
    uint64_t mask = ~uint64_t{0} << from % 64;
    for (int block = from / 64; block < block_count(); ++block, mask = ~uint64_t{0}) {
      if (const uint64_t bits = (blocks_[block] ^ flip) & mask) return 64 * block + __builtin_ctzll(bits);
    }
    return size_;
  }

  const uint64_t* blocks_ = nullptr;
  int size_ = 0;
};

}  // namespace tartib
