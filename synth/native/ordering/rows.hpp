// A beam search that keeps its lattice. Row x holds the nodes that are reached with x words.
#pragma once

#include <cmath>
#include <functional>
#include <unordered_map>

#include "base/span.hpp"
#include "lattice/lattice.hpp"

namespace tartib::ordering {

struct Pruning {
  size_t beam = 0;         // nodes in a row; 0 for any number
  float width = INFINITY;  // β: how far below the best of its row a step may rank
  int first_row = 0;       // r: the width applies from here on
};

class Rows {
 public:
  struct Step {
    float priority;  // the score of the best path through it, with an estimate of what is left
    float score;     // its own
    int from, label;
    uint32_t state;      // the caller's
    uint64_t signature;  // steps of a row that share it lead to one node
  };

  // Row 0 has node 0. All steps into `last_row` must have one signature.
  Rows(int last_row, const Pruning& pruning) : pruning_(pruning), rows_(last_row + 1) {}

  // A step that ranks below this would be pruned.
  float threshold(int row) const { return rows_[row].threshold; }
  void offer(int row, const Step& step);
  // Rows are closed in order. Returns the best step into each of the row's nodes, which take the next
  // numbers.
  Span<Step> close(int row);
  // The paths that reach the last row, which must be closed. It has no arcs if there are none.
  lattice::Lattice lattice(const std::function<std::string(int label)>& text_of) const;

 private:
  struct Row {
    std::vector<Step> steps;
    float threshold = -INFINITY;
  };
  struct Arc {
    int from, to, label;
    float score;
  };

  void keep_best(Row& row) const;

  Pruning pruning_;
  std::vector<Row> rows_;
  std::vector<Arc> arcs_;
  std::vector<Step> entries_;  // into the row closed last
  std::unordered_map<uint64_t, int> nodes_;
  int node_count_ = 1;
};

}  // namespace tartib::ordering
