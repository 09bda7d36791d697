// The alignment grid of one sentence pair, and the phrase pairs in it.
#pragma once

#include <algorithm>
#include <climits>
#include <vector>

#include "phrases/aligned_corpus.hpp"

namespace tartib {

// The word positions from `first` to `last`, both included. It is empty by default.
struct Interval {
  int first = INT_MAX, last = -1;

  bool empty() const { return last < first; }
  int size() const { return last - first + 1; }
  bool contains(Interval other) const { return first <= other.first && other.last <= last; }
  // Grows to the least interval that holds both.
  Interval& operator|=(Interval other) {
    first = std::min(first, other.first);
    last = std::max(last, other.last);
    return *this;
  }
};

// A source span and a target span that have a link, and none that leads out of them.
struct PhrasePair {
  Interval source, target;
};

// Where a neighbour lies on the source side, seen from a phrase.
enum class Side { kNone, kFarLeft, kLeft, kRight, kFarRight };

// `reach` is the union of the source spans of some phrase pairs that share an aligned target word outside
// `pair`, and none with it. They lie on one side of it, and can shed unaligned words, so one of them borders
// on it exactly if the union touches it.
inline Side side_of(Interval reach, const PhrasePair& pair) {
  if (reach.empty()) return Side::kNone;
  if (reach.first < pair.source.first)
    return reach.last + 1 >= pair.source.first ? Side::kLeft : Side::kFarLeft;
  return reach.first - 1 <= pair.source.last ? Side::kRight : Side::kFarRight;
}

// A row is a target position and a column a source position. Loading takes time n log n in the length.
class AlignmentGrid {
 public:
  // Each is the union of the source spans of some phrase pairs: a reach, as side_of() takes it.
  struct Reaches {
    Interval starting, ending, alone;            // pairs that start in the row, end in it, or do both
    Interval ending_unlimited, alone_unlimited;  // the same, without the limit on length
  };

  void load(const AlignedCorpus& corpus, size_t sentence, int max_length);

  size_t sentence() const { return sentence_; }
  int source_size() const { return columns_.size(); }
  int target_size() const { return rows_.size() - 2; }
  // All with at most `max_length` words on each side.
  const std::vector<PhrasePair>& pairs() const { return pairs_; }

  // What a source word links to.
  Interval rows(int column) const { return columns_[column].rows; }
  // These also take the rows -1 and target_size(), which are empty.
  Span<Link> links(int row) const { return at(row).links; }
  const Reaches& reaches(int row) const { return at(row).reaches; }

 private:
  struct Row {
    Span<Link> links;
    Interval columns;
    Reaches reaches;
  };
  struct Column {
    Interval rows;
    Interval unaligned_around;  // itself and the unaligned words on both sides
  };
  struct Start {
    int row;
    Interval columns;  // together with those of the later starts: what the rows from here on link to
  };

  const Row& at(int row) const { return rows_[row + 1]; }
  Row& at(int row) { return rows_[row + 1]; }
  Interval rows_linked_to(Interval columns) const;
  Interval widened(Interval columns) const;
  void index_columns();
  void extract_pairs(int max_length);
  void find_unlimited_reaches();

  size_t sentence_ = 0;
  std::vector<Row> rows_;
  std::vector<Column> columns_;
  std::vector<Interval> row_tree_;  // a segment tree over the columns' rows
  std::vector<Start> starts_;
  std::vector<PhrasePair> pairs_;
};

}  // namespace tartib
