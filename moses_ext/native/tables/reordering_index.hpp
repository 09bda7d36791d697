// The index of a text reordering table.
#pragma once

#include <string>

#include "tables/hash_index.hpp"
#include "tables/tables.hpp"

namespace tartib::tables {

constexpr BinaryFormat kReorderingTableFormat{"Tartib reordering table", 1};

// Writes the file that ReorderingIndex opens. Lines are `f ||| e ||| scores`, or without `has_target`
// `f ||| scores`. Of lines with one key, the last counts.
void compile_reordering_table(LineReader lines, uint32_t columns, bool has_target, const std::string& scratch,
                              const Sink& sink);

class ReorderingIndex final : public ReorderingTable {
 public:
  // `columns` is as it was compiled with, and `trusted` as for BinaryReader.
  ReorderingIndex(const std::string& path, uint32_t columns, bool trusted);

  const float* find(const PhraseKey& source, const PhraseKey& target, Arena&) const override;

 private:
  BinaryReader file_;
  Span<float> rows_;
  HashIndex index_;
};

}  // namespace tartib::tables
