// How often one word is linked to each word of the other language.
#pragma once

#include "base/hash_table.hpp"
#include "text/vocabulary.hpp"

namespace tartib::alignment {

// A count that falls to 0 frees its slot, so the table stays as sparse as the sample.
class WordCounts {
 public:
  // No processor can predict whether a word is there. So the first two slots, which nearly always settle it,
  // are read without a branch.
  uint32_t operator[](WordId word) const {
    const auto [a, b] = table_.first_two(hash_of(word));
    const uint32_t count = a.count * (a.word == word) + b.count * (b.word == word);
    const bool is_settled = (count | a.empty() | b.empty()) != 0;
    return is_settled ? count : table_.find(hash_of(word), Holds{word}).count;
  }
  void prefetch(WordId word) const { table_.prefetch(hash_of(word)); }

  void increment(WordId word) {
    Slot& slot = table_.find(hash_of(word), Holds{word});
    slot.word = word;
    if (++slot.count > 1) return;
    ++size_;
    if (kSlotsPerWord * size_ > table_.capacity()) table_.resize(2 * table_.capacity(), hash_of_slot);
  }

  // The count must be positive.
  void decrement(WordId word) {
    Slot& slot = table_.find(hash_of(word), Holds{word});
    if (--slot.count > 0) return;
    --size_;
    table_.erase(slot, hash_of_slot);
    if (3 * kSlotsPerWord * (size_ + 1) < table_.capacity())
      table_.resize(table_.capacity() / 2, hash_of_slot);
  }

 private:
  static constexpr size_t kSlotsPerWord = 3;  // most look-ups miss, and should end at once

  struct Slot {
    WordId word = 0;
    uint32_t count = 0;

    bool empty() const { return count == 0; }
  };
  struct Holds {
    WordId word;
    bool operator()(const Slot& slot) const { return slot.word == word; }
  };

  // Fibonacci hashing, which spreads consecutive ids evenly.
  static uint64_t hash_of(WordId word) { return word * 0x9E3779B97F4A7C15ULL; }
  static uint64_t hash_of_slot(const Slot& slot) { return hash_of(slot.word); }

  HashTable<Slot> table_{4};
  size_t size_ = 0;
};

}  // namespace tartib::alignment
