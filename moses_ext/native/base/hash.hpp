// 64-bit hashes. Binary models store them, so changing one changes those formats.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace tartib {

// Extends `hash` by one value; the order of values matters. Every bit of the result is well mixed.
inline uint64_t hash_combine(uint64_t hash, uint64_t value) {
  const __uint128_t product =
      static_cast<__uint128_t>(hash ^ 0x9E3779B97F4A7C15ULL) * (value ^ 0xD1B54A32D192ED03ULL);
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

inline uint64_t hash_bytes(std::string_view bytes) {
  uint64_t hash = bytes.size(), block;
  for (; bytes.size() >= 8; bytes.remove_prefix(8)) {
    std::memcpy(&block, bytes.data(), 8);
    hash = hash_combine(hash, block);
  }
  block = 0;
  for (char byte : bytes) block = block << 8 | static_cast<unsigned char>(byte);
  return hash_combine(hash_combine(hash, block), 0);
}

// Maps a hash onto [0, buckets) without a division. It keeps the order of the hashes.
inline uint64_t bucket_of(uint64_t hash, uint64_t buckets) {
  return static_cast<uint64_t>(static_cast<__uint128_t>(hash) * buckets >> 64);
}

}  // namespace tartib
