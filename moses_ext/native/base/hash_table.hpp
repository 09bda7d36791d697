// The in-memory hash table: open addressing with linear probing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/hash.hpp"

namespace tartib {

// A default-made `Slot` is empty, and says so through `bool empty() const`. A slot may hold its key, or only
// an index into the owner's array, so the owner says how to hash and compare. A hash must be well mixed in
// its high bits.
//
// The owner also counts its entries, and resizes at the load that suits it. One slot must always stay empty,
// or a search for a missing key would never end.
template <class Slot>
class HashTable {
 public:
  explicit HashTable(size_t capacity = 1) : slots_(capacity) {}

  size_t capacity() const { return slots_.size(); }
  // All the slots, empty ones too. Their order depends only on the capacity and on what was put in.
  const std::vector<Slot>& slots() const { return slots_; }
  // The place of one of this table's slots among slots().
  size_t index_of(const Slot& slot) const { return &slot - slots_.data(); }

  // The full slot for which matches(slot) is true, or else the empty one in which to put that entry.
  template <class Matches>
  const Slot& find(uint64_t hash, Matches&& matches) const {
    const Slot* slot = home_of(hash);
    while (!slot->empty() && !matches(*slot)) slot = next(slot);
    return *slot;
  }
  template <class Matches>
  Slot& find(uint64_t hash, Matches&& matches) {
    return const_cast<Slot&>(std::as_const(*this).find(hash, matches));
  }
  // The same for slots whose key is their member `hash`.
  const Slot& find(uint64_t hash) const {
    return find(hash, [hash](const Slot& slot) { return slot.hash == hash; });
  }
  Slot& find(uint64_t hash) { return const_cast<Slot&>(std::as_const(*this).find(hash)); }

  // The first two slots that find() would read.
  std::pair<const Slot&, const Slot&> first_two(uint64_t hash) const {
    const Slot* home = home_of(hash);
    return {*home, *next(home)};
  }

  // Starts to load the memory that find() will read first.
  void prefetch(uint64_t hash) const { __builtin_prefetch(home_of(hash)); }

  // Puts in an entry that the table is known to lack.
  void insert_new(uint64_t hash, const Slot& entry) {
    find(hash, [](const Slot&) { return false; }) = entry;
  }

  // Empties one of this table's slots. It leaves no tombstone, so other entries may move.
  // Here and in resize(), hash_of(slot) gives the hash of a full slot.
  template <class HashOf>
  void erase(Slot& erased, HashOf&& hash_of) {
    erased = Slot{};
    // The entries that follow may have probed past the freed slot.
    for (const Slot* slot = next(&erased); !slot->empty(); slot = next(slot)) {
      const Slot moved = std::exchange(const_cast<Slot&>(*slot), Slot{});
      insert_new(hash_of(moved), moved);
    }
  }

  // Keeps the entries, in other slots.
  template <class HashOf>
  void resize(size_t capacity, HashOf&& hash_of) {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(capacity))) {
      if (!slot.empty()) insert_new(hash_of(slot), slot);
    }
  }

  // Drops the entries, and reuses the memory if there is enough.
  void clear(size_t capacity) { slots_.assign(capacity, Slot{}); }

 private:
  const Slot* home_of(uint64_t hash) const { return slots_.data() + bucket_of(hash, slots_.size()); }
  const Slot* next(const Slot* slot) const {
    return slot + 1 == slots_.data() + slots_.size() ? slots_.data() : slot + 1;
  }

  std::vector<Slot> slots_;
};

}  // namespace tartib
