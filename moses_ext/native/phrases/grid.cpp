#include "phrases/grid.hpp"

namespace tartib {

void AlignmentGrid::load(const AlignedCorpus& corpus, size_t sentence, int max_length) {
  sentence_ = sentence;
  columns_.assign(corpus.source()[sentence].size(), {});
  rows_.assign(corpus.target()[sentence].size() + 2, {});
  for (const Link& link : corpus.links(sentence)) {
    const int source = link.source, target = link.target;
    Row& row = at(target);
    row.links = {&link - row.links.size(), row.links.size() + 1};
    row.columns |= {source, source};
    columns_[source].rows |= {target, target};
  }
  index_columns();
  extract_pairs(max_length);
  find_unlimited_reaches();
}

void AlignmentGrid::index_columns() {
  const int size = source_size();
  for (int column = 0, first = 0; column < size; ++column) {
    columns_[column].unaligned_around.first = first;
    if (!columns_[column].rows.empty()) first = column + 1;
  }
  for (int column = size - 1, last = column; column >= 0; --column) {
    columns_[column].unaligned_around.last = last;
    if (!columns_[column].rows.empty()) last = column - 1;
  }
  row_tree_.resize(2 * size);
  for (int column = 0; column < size; ++column) row_tree_[size + column] = columns_[column].rows;
  for (int node = size - 1; node > 0; --node)
    (row_tree_[node] = row_tree_[2 * node]) |= row_tree_[2 * node + 1];
}

Interval AlignmentGrid::rows_linked_to(Interval columns) const {
  Interval rows;
  int begin = source_size() + columns.first, end = source_size() + columns.last + 1;
  for (; begin < end; begin /= 2, end /= 2) {
    if (begin % 2) rows |= row_tree_[begin++];
    if (end % 2) rows |= row_tree_[--end];
  }
  return rows;
}

// With the unaligned words at its edges.
Interval AlignmentGrid::widened(Interval columns) const {
  return {columns_[columns.first].unaligned_around.first, columns_[columns.last].unaligned_around.last};
}

// Och and Ney (2004), figure 3: each target span whose links are its own, with every widening of its source.
void AlignmentGrid::extract_pairs(int max_length) {
  pairs_.clear();
  for (int start = 0; start < target_size(); ++start) {
    Interval linked;
    for (Interval target{start, start}; target.last < target_size() && target.size() <= max_length;
         ++target.last) {
      linked |= at(target.last).columns;
      if (linked.empty()) continue;
      if (linked.size() > max_length) break;
      if (!target.contains(rows_linked_to(linked))) continue;
      const Interval widest = widened(linked);
      for (int first = std::max(widest.first, linked.last - max_length + 1); first <= linked.first; ++first) {
        for (int last = linked.last; last <= widest.last && last - first < max_length; ++last) {
          pairs_.push_back({{first, last}, target});
        }
      }
    }
  }
  for (const auto& [source, target] : pairs_) {
    at(target.first).reaches.starting |= source;
    at(target.last).reaches.ending |= source;
    if (target.size() == 1) at(target.first).reaches.alone |= source;
  }
}

// There can be n^2 phrase pairs of unlimited length, but those that end in one row are nested, so only the
// largest matters. A stack holds the rows at which such a largest pair may still start. A start is dropped
// once its columns link to a row before it, or once it lies inside a pair, whose start is then always better.
void AlignmentGrid::find_unlimited_reaches() {
  starts_.clear();
  for (int row = 0; row < target_size(); ++row) {
    Reaches& reaches = at(row).reaches;
    const Interval own = at(row).columns;
    if (own.empty()) {
      reaches.ending_unlimited = at(row - 1).reaches.ending_unlimited;
      continue;
    }
    if (rows_linked_to(own).size() == 1) reaches.alone_unlimited = widened(own);

    Start largest{};
    Interval columns;
    for (starts_.push_back({row, own}); !starts_.empty(); starts_.pop_back()) {
      Start& start = starts_.back();
      columns = start.columns |= columns;
      const Interval rows = rows_linked_to(columns);
      if (rows.last > row) break;  // and so would every earlier start
      if (rows.first == start.row) largest = start;
    }
    if (largest.columns.empty()) continue;
    reaches.ending_unlimited = widened(largest.columns);
    starts_.push_back(largest);
  }
}

}  // namespace tartib
