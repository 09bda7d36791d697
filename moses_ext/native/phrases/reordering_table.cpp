#include "phrases/reordering_table.hpp"

#include <algorithm>
#include <numeric>

#include "text/numbers.hpp"

namespace tartib {
namespace {

constexpr double kAddedCount = 0.5;

// The corners just before and just after the sentence pair count as links.
bool has_link(const AlignmentGrid& grid, int column, int row) {
  if (row < 0) return column < 0;
  if (row == grid.target_size()) return column == grid.source_size();
  const Span<Link> links = grid.links(row);
  const Link* found =
      std::partition_point(links.begin(), links.end(), [&](Link link) { return int(link.source) < column; });
  return found != links.end() && int(found->source) == column;
}

// Links on both sides of the phrase put the neighbour on neither, unless just one of them touches it.
Side side_of_word(const AlignmentGrid& grid, const PhrasePair& pair, int row) {
  const bool left = has_link(grid, pair.source.first - 1, row),
             right = has_link(grid, pair.source.last + 1, row);
  if (left != right) return left ? Side::kLeft : Side::kRight;
  const Span<Link> links = grid.links(row);
  if (links.empty()) return Side::kNone;
  if (int(links[0].source) > pair.source.last) return Side::kFarRight;
  return int(links[links.size() - 1].source) < pair.source.first ? Side::kFarLeft : Side::kNone;
}

Side side_of_neighbour(const AlignmentGrid& grid, const PhrasePair& pair, Neighbours neighbours,
                       bool forward) {
  const int row = forward ? pair.target.last + 1 : pair.target.first - 1;
  const Side word = side_of_word(grid, pair, row);
  if (neighbours == Neighbours::kWords || word == Side::kLeft || word == Side::kRight) return word;

  // Two quirks of Moses are kept. Looking forward, it asks for pairs that end in the next row, not for those
  // that start there. And it misses a distant pair that starts at the last source word.
  const AlignmentGrid::Reaches& reaches = grid.reaches(row);
  const Interval reach = neighbours == Neighbours::kPhrases
                             ? (forward ? reaches.alone : reaches.ending)
                             : (forward ? reaches.alone_unlimited : reaches.ending_unlimited);
  const Side side = side_of(reach, pair);
  return side == Side::kFarRight && reach.first == grid.source_size() - 1 ? Side::kNone : side;
}

Orientation orientation(const AlignmentGrid& grid, const PhrasePair& pair, Neighbours neighbours,
                        bool forward) {
  return orientation_to(side_of_neighbour(grid, pair, neighbours, forward), forward);
}

}  // namespace

ReorderingTable::ReorderingTable(const ReorderingLayout& layout)
    : layout_(layout),
      directions_(layout.backward + layout.forward),
      columns_(*std::max_element(layout.columns.begin(), layout.columns.end()) + 1) {
  for (int column = 0; column < columns_; ++column) {
    Counts counts{};
    counts[column] = 1;
    append_direction(counts, seen_once_[column]);
  }
}

// A note is the column of each direction.
void ReorderingTable::take_note(const AlignmentGrid& grid, const PhrasePair& pair, std::string& note,
                                unsigned) {
  if (layout_.backward) note += layout_.columns[orientation(grid, pair, layout_.neighbours, false)];
  if (layout_.forward) note += layout_.columns[orientation(grid, pair, layout_.neighbours, true)];
}

void ReorderingTable::write(std::string_view source, Span<TableEntry> entries, std::string& text, unsigned) {
  if (!layout_.by_target) return append_probabilities(entries, text.append(source));
  for (const TableEntry& entry : entries) {
    if (entry.is_kept)
      append_probabilities({&entry, 1}, text.append(source).append(" ||| ").append(entry.target));
  }
}

void ReorderingTable::append_probabilities(Span<TableEntry> entries, std::string& text) const {
  text += " |||";
  const Span<CountedBytes> first = entries[0].notes;
  const bool seen_once = entries.size() == 1 && first.size() == 1 && first[0].count == 1;
  for (int direction = 0; direction < directions_; ++direction) {
    if (seen_once) {
      text += seen_once_[first[0].bytes[direction]];
      continue;
    }
    Counts counts{};
    for (const TableEntry& entry : entries) {
      for (const auto& [note, count] : entry.notes) counts[note[direction]] += count;
    }
    append_direction(counts, text);
  }
  text += '\n';
}

void ReorderingTable::append_direction(const Counts& counts, std::string& text) const {
  const double total = std::accumulate(counts.begin(), counts.end(), columns_ * kAddedCount);
  for (int column = 0; column < columns_; ++column) {
    append_general(text += ' ', (counts[column] + kAddedCount) / total);
  }
}

}  // namespace tartib
