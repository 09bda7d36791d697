// Strings as consecutive integer ids.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/binary.hpp"
#include "base/hash.hpp"
#include "base/span.hpp"

namespace tartib {

using WordId = uint32_t;
constexpr WordId kNoWord = UINT32_MAX;

// A vocabulary as three flat arrays, which may lie in a mapped file.
struct VocabularyView {
  Span<char> characters;
  Span<uint64_t> offsets;  // word i is characters [offsets[i], offsets[i + 1])
  Span<WordId> slots;      // linear probing; never full

  size_t size() const { return offsets.size() - 1; }
  std::string_view operator[](WordId id) const {
    return {characters.data() + offsets[id], static_cast<size_t>(offsets[id + 1] - offsets[id])};
  }
  // The slot that holds `word`, or the empty one where it belongs.
  size_t slot_of(std::string_view word) const {
    size_t slot = bucket_of(hash_bytes(word), slots.size());
    while (slots[slot] != kNoWord && (*this)[slots[slot]] != word) {
      if (++slot == slots.size()) slot = 0;
    }
    return slot;
  }
  // kNoWord if it is absent.
  WordId find(std::string_view word) const { return slots[slot_of(word)]; }

  void write(BinaryWriter& writer) const {
    writer.write_section(characters);
    writer.write_section(offsets);
    writer.write_section(slots);
  }
  static VocabularyView map(BinaryReader& reader);
};

// Ids count from 0 in order of first appearance. Adding a word invalidates views of the others.
class Vocabulary {
 public:
  Vocabulary() = default;
  explicit Vocabulary(const VocabularyView& words) {
    for (WordId id = 0; id < words.size(); ++id) add(words[id]);
  }

  WordId add(std::string_view word) {
    const size_t slot = view().slot_of(word);
    if (slots_[slot] != kNoWord) return slots_[slot];
    const WordId id = slots_[slot] = static_cast<WordId>(size());
    characters_.insert(characters_.end(), word.begin(), word.end());
    offsets_.push_back(characters_.size());
    if (2 * size() > slots_.size()) grow();
    return id;
  }
  WordId find(std::string_view word) const { return view().find(word); }
  std::string_view operator[](WordId id) const { return view()[id]; }
  size_t size() const { return offsets_.size() - 1; }
  VocabularyView view() const { return {characters_, offsets_, slots_}; }

 private:
  void grow() {
    slots_.assign(2 * slots_.size(), kNoWord);
    for (WordId id = 0; id < size(); ++id) slots_[view().slot_of((*this)[id])] = id;
  }

  std::vector<char> characters_;
  std::vector<uint64_t> offsets_{0};
  std::vector<WordId> slots_ = std::vector<WordId>(16, kNoWord);
};

}  // namespace tartib
