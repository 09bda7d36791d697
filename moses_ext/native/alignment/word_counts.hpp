// How often one word is linked to each word of the other language.
#pragma once

#include <utility>
#include <vector>

#include "text/vocabulary.hpp"

namespace tartib::alignment {

// Linear probing with no tombstones: a count that falls to 0 frees its slot, so the table stays as sparse
// as the sample.
class WordCounts {
 public:
  uint32_t operator[](WordId word) const { return slots_[slot_of(word)].count; }
  void prefetch(WordId word) const { __builtin_prefetch(&slots_[home_of(word)]); }

  void increment(WordId word) {
    Slot& slot = slots_[slot_of(word)];
    slot.word = word;
    if (slot.count++ > 0 || kSlotsPerWord * ++size_ <= slots_.size()) return;
    for (const Slot old : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (old.count > 0) slots_[slot_of(old.word)] = old;
    }
  }

  // The count must be positive.
  void decrement(WordId word) {
    size_t slot = slot_of(word);
    if (--slots_[slot].count > 0) return;
    --size_;
    // The words that follow may have probed past the freed slot.
    while (slots_[slot = next(slot)].count > 0) {
      const Slot moved = std::exchange(slots_[slot], {});
      slots_[slot_of(moved.word)] = moved;
    }
  }

 private:
  static constexpr size_t kSlotsPerWord = 3;  // most look-ups miss, and should end at once
  struct Slot {
    WordId word = 0;
    uint32_t count = 0;
  };

  size_t next(size_t slot) const { return (slot + 1) & (slots_.size() - 1); }
  size_t home_of(WordId word) const { return uint64_t{word * 0x9E3779B1u} * slots_.size() >> 32; }
  size_t slot_of(WordId word) const {
    size_t slot = home_of(word);
    while (slots_[slot].count > 0 && slots_[slot].word != word) slot = next(slot);
    return slot;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(4);
  size_t size_ = 0;
};

}  // namespace tartib::alignment
