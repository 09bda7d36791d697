#include "text/vocabulary.hpp"

#include <algorithm>

#include "text/utf8.hpp"

namespace tartib {
namespace {

bool is_sound(const VocabularyView& words) {
  const auto& [characters, offsets, slots] = words;
  if (offsets.empty() || !std::is_sorted(offsets.begin(), offsets.end()) ||
      offsets[words.size()] > characters.size()) {
    return false;
  }
  size_t taken = 0;
  for (const WordId id : slots) {
    if (id != kNoWord && id >= words.size()) return false;
    taken += id != kNoWord;
  }
  if (taken != words.size() || taken == slots.size()) return false;
  for (WordId id = 0; id < words.size(); ++id) {
    if (!is_utf8(words[id]) || words.find(words[id]) != id) return false;
  }
  return true;
}

}  // namespace

VocabularyView VocabularyView::map(BinaryReader& reader) {
  const VocabularyView words{reader.map_section<char>(), reader.map_section<uint64_t>(),
                             reader.map_section<WordId>()};
  reader.require([&] { return is_sound(words); });
  return words;
}

}  // namespace tartib
