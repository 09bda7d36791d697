// A reordering table in binary form.
#pragma once

#include <string>

#include "tables/hash_index.hpp"
#include "tables/table_text.hpp"

namespace tartib::tables {

constexpr BinaryFormat kReorderingTableFormat{"Tartib reordering table", 1};

// Writes the file that ReorderingTable opens. Lines are `f ||| e ||| scores`, or without `has_target`
// `f ||| scores`. Of lines with one key, the last counts.
void compile_reordering_table(LineReader lines, uint32_t columns, bool has_target, const std::string& scratch,
                              const Sink& sink);

class ReorderingTable {
 public:
  // `columns` is as it was compiled with, and `trusted` as for BinaryReader.
  ReorderingTable(const std::string& path, uint32_t columns, bool trusted);

  uint32_t columns() const { return columns_; }

  // The natural logarithms of the line's probabilities, or nullptr. A side that the table lacks is empty.
  const float* find(const PhraseKey& source, const PhraseKey& target) const;

 private:
  BinaryReader file_;
  uint32_t columns_;
  Span<float> rows_;
  HashIndex index_;
};

}  // namespace tartib::tables
