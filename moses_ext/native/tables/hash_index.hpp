// A section of a binary model that maps 64-bit hashes to values, by linear probing.
#pragma once

#include <cstdint>
#include <string>

#include "base/binary.hpp"
#include "base/hash.hpp"
#include "sorting/sorter.hpp"

namespace tartib::tables {

struct IndexSlot {
  uint64_t key, value;  // an empty slot has key 0
};

inline uint64_t index_key(uint64_t hash) { return hash ? hash : 1; }

// Buckets rise with the keys, so sorted keys fill the table front to back and it never has to be in memory.
class HashIndexWriter {
 public:
  explicit HashIndexWriter(const std::string& scratch);

  void add(uint64_t hash, uint64_t value);
  void write(BinaryWriter& writer);

 private:
  Sorter sorter_;
  std::string record_;
  uint64_t size_ = 0;
};

class HashIndex {
 public:
  explicit HashIndex(BinaryReader& file)
      : file_(file), buckets_(file.value_section<uint64_t>()), slots_(file.next_section()) {}

  // Visits the values added under `hash`, in the order they were added.
  template <class Visit>
  void for_each(uint64_t hash, Visit&& visit) const {
    const uint64_t key = index_key(hash);
    IndexSlot window[kWindow];
    for (uint64_t first = bucket_of(key, buckets_);; first += kWindow) {
      file_.read(slots_, first * sizeof(IndexSlot), window, sizeof window);
      for (const IndexSlot& slot : window) {
        if (slot.key == 0 || slot.key > key) return;
        if (slot.key == key) visit(slot.value);
      }
    }
  }

  // Slots read at a time. The table ends in this many empty ones instead of wrapping around.
  static constexpr size_t kWindow = 16;

 private:
  const BinaryReader& file_;
  uint64_t buckets_;
  Section slots_;
};

}  // namespace tartib::tables
