// The index of a text reordering table.
#pragma once

#include <string>

#include "tables/hash_index.hpp"
#include "tables/tables.hpp"

namespace tartib::tables {

constexpr BinaryFormat kReorderingTableFormat{"Tartib reordering table", 2};

// What the configuration says of a reordering table. Lines are `f ||| e ||| scores`, or without `has_target`
// `f ||| scores`.
struct ReorderingShape {
  uint32_t columns, has_target;
};

// Writes the file that ReorderingIndex opens. Of lines with one key, the last counts.
void compile_reordering_table(LineReader lines, ReorderingShape shape, bool quantize,
                              const std::string& scratch, const Sink& sink);

class ReorderingIndex final : public ReorderingTable {
 public:
  // `trusted` is as for BinaryReader.
  ReorderingIndex(const std::string& path, ReorderingShape shape, bool trusted);

  const float* find(const PhraseKey& source, const PhraseKey& target, Arena&) const override;

 private:
  BinaryReader file_;
  Span<float> rows_;
  HashIndex index_;
};

}  // namespace tartib::tables
