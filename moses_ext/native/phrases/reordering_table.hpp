// Moses' lexicalised reordering models (Tillmann 2004; Koehn et al. 2005; Galley and Manning 2008).
#pragma once

#include <array>

#include "phrases/orientation.hpp"
#include "phrases/pair_table.hpp"

namespace tartib {

// What counts as a neighbour of a phrase pair: a link, a phrase pair, or a phrase pair of any length.
enum class Neighbours { kWords, kPhrases, kHierarchical };

struct ReorderingLayout {
  Neighbours neighbours;
  std::array<int, kOrientations> columns;  // where each orientation is counted, among those of a direction
  bool backward, forward;
  bool by_target;  // one line for each pair, not one for each source phrase
};

class ReorderingTable : public PairTable {
 public:
  explicit ReorderingTable(const ReorderingLayout& layout);

  void take_note(const AlignmentGrid& grid, const PhrasePair& pair, std::string& note, unsigned) override;
  void write(std::string_view source, Span<TableEntry> entries, std::string& text, unsigned) override;

 private:
  using Counts = std::array<uint64_t, kOrientations>;  // by column

  void append_probabilities(Span<TableEntry> entries, std::string& text) const;
  void append_direction(const Counts& counts, std::string& text) const;

  ReorderingLayout layout_;
  int directions_, columns_;
  std::array<std::string, kOrientations> seen_once_;  // most pairs are, so their text is ready, by column
};

}  // namespace tartib
