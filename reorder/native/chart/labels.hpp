// GETLABELS (Mehay and Brew 2012, Figure 3): the labels of a span that need not be a constituent.
#pragma once

#include <algorithm>
#include <vector>

#include "chart/chart.hpp"

namespace tartib {

// Covers [start, end) from the left, each time with the longest span that has a label, and calls
// take(start, end) on each. Single words must have labels.
template <class HasLabel, class Take>
void cover_with_labels(size_t start, size_t end, size_t max_length, HasLabel&& has_label, Take&& take) {
  while (start < end) {
    size_t stop = start + std::min(end - start, max_length);
    while (stop > start + 1 && !has_label(start, stop)) --stop;
    take(start, stop);
    start = stop;
  }
}

struct Constituent {
  size_t start, end;
  Category label;
};

inline std::vector<Constituent> get_labels(const Chart& chart, size_t start, size_t end) {
  std::vector<Constituent> labels;
  cover_with_labels(
      start, end, chart.max_length(), [&](size_t from, size_t to) { return bool(chart.label(from, to)); },
      [&](size_t from, size_t to) { labels.push_back({from, to, chart.label(from, to)}); });
  return labels;
}

// The label of every span of up to `max_length` words: that of [start, start + length) is at
// start * max_length + length - 1.
inline std::vector<Category> label_table(const Derivation& derivation, size_t max_length) {
  const Chart chart(derivation, max_length);
  std::vector<Category> table(chart.size() * max_length);
  for (size_t start = 0; start < chart.size(); ++start) {
    for (size_t length = 1; length <= std::min(max_length, chart.size() - start); ++length) {
      table[start * max_length + length - 1] = chart.label(start, start + length);
    }
  }
  return table;
}

}  // namespace tartib
