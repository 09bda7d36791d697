// What reading and writing KenLM's binary files share.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace tartib::lm::kenlm {

constexpr std::string_view kMagic = "mmap lm http://kheafield.com/code format version 5\n";
constexpr size_t kMagicBytes = 56, kHighestOrder = 32;
constexpr uint8_t kQuantizationVersion = 2;

enum Structure : uint32_t { kProbing, kRestProbing, kTrie, kQuantizedTrie, kArrayTrie, kQuantizedArrayTrie };

// What follows the magic. The first values show the writer's byte order and sizes.
struct Header {
  float zero, one, minus_half;
  uint32_t one_word, last_word, padding;
  uint64_t one_count;
};
struct Parameters {
  uint8_t order, padding[3];
  float multiplier;  // buckets for each entry of a hash table
  Structure structure;
  uint8_t has_words, more_padding[3];
  uint32_t structure_version;
};

inline unsigned bits_for(uint64_t value) { return value ? 64 - __builtin_clzll(value) : 0; }

// Appleby's MurmurHash64A, with a seed of 0.
inline uint64_t murmur64(std::string_view text) {
  constexpr uint64_t kFactor = 0xc6a4a7935bd1e995;
  const auto folded = [](uint64_t value) { return value ^ value >> 47; };
  uint64_t hash = text.size() * kFactor;
  for (; !text.empty(); text.remove_prefix(std::min<size_t>(8, text.size()))) {
    uint64_t block = 0;
    std::memcpy(&block, text.data(), std::min<size_t>(8, text.size()));
    hash = (hash ^ (text.size() >= 8 ? folded(block * kFactor) * kFactor : block)) * kFactor;
  }
  return folded(folded(hash) * kFactor);
}

}  // namespace tartib::lm::kenlm
