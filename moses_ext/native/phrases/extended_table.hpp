// The phrase table again, for when the other tables get more scores than the plain one has.
#pragma once

#include "phrases/pair_table.hpp"

namespace tartib {

class ExtendedTable final : public PairTable {
 public:
  void take_note(const AlignmentGrid&, const PhrasePair&, std::string&, unsigned) override {}
  void write(std::string_view source, Span<TableEntry> entries, std::string& text, unsigned) override {
    for (const TableEntry& entry : entries) {
      if (entry.is_kept) text.append(source).append(" ||| ").append(entry.target).append(entry.scores);
    }
  }
};

}  // namespace tartib
