// One column of a phrase table's scores, packed. Most scores come from small counts and so recur.
//
// The first distinct values are listed once, and written as their numbers from 1. Any other is written as a 0
// and then its four bytes.
#pragma once

#include "sorting/record.hpp"
#include "tables/unpacker.hpp"
#include "text/vocabulary.hpp"

namespace tartib::tables {

class ScoreCodes {
 public:
  void put(std::string& packed, float score) {
    const std::string_view bytes(reinterpret_cast<const char*>(&score), sizeof score);
    const WordId id = listed_.size() < kMostListed ? listed_.add(bytes) : listed_.find(bytes);
    put_varint(packed, id == kNoWord ? 0 : id + 1);
    if (id == kNoWord) packed += bytes;
  }
  // The list, as a section of floats.
  void write(BinaryWriter& writer) const { writer.write_section(listed_.view().characters); }

  static float take(Unpacker& packed, Span<float> listed) {
    const uint64_t code = packed.varint(listed.size() + 1);
    return code == 0 ? packed.raw<float>() : listed[code - 1];
  }

 private:
  static constexpr size_t kMostListed = (1 << 14) - 1;  // so that a number takes at most two bytes

  Vocabulary listed_;
};

}  // namespace tartib::tables
