// How to get another table out of the passes that make the phrase table.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "phrases/grid.hpp"
#include "sorting/sorted_records.hpp"

namespace tartib {

struct CountedBytes {
  std::string_view bytes;
  uint64_t count;
};

// A line of the phrase table, with what one PairTable noted about the pair.
struct TableEntry {
  std::string_view target;   // the words, with a space between each two
  std::string_view scores;   // the rest of the line, from the ` |||` after the target to the line's end mark
  Span<CountedBytes> notes;  // each distinct note once
  bool is_kept;              // if not, it has been pruned: it still counts, but gets no line
};

// A table takes a note of each instance of a phrase pair, and gets the notes back counted and in table order.
// Those two methods are called from many threads at once, each under its own number. One object may see only
// a part of the instances, or of the source phrases.
class PairTable {
 public:
  virtual ~PairTable() = default;

  // Appends any bytes to `note`.
  virtual void take_note(const AlignmentGrid& grid, const PhrasePair& pair, std::string& note,
                         unsigned thread) = 0;
  // Appends to `text` the lines for all the translations of one source phrase.
  virtual void write(std::string_view source, Span<TableEntry> entries, std::string& text,
                     unsigned thread) = 0;
  // What it counted on the side, if anything, to be joined with the counts of the other parts.
  virtual std::vector<SortedRecords> finish() { return {}; }
};

}  // namespace tartib
