// The source sentence, as features see it.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <vector>

#include "base/span.hpp"
#include "tables/table_text.hpp"

namespace tartib::features {

// Source positions [start, end). Before the first phrase, the previous range is {0, 0}.
struct Range {
  int start, end;
  int size() const { return end - start; }
  // Its size is 0 or less if there is none.
  Range overlap(Range other) const { return {std::max(start, other.start), std::min(end, other.end)}; }
};

// A word's factors, protected (see text/words.hpp). Absent ones are empty.
using SourceWord = std::array<std::string, tables::kMaxFactors>;

struct Source {
  std::vector<SourceWord> words;
  // By the name of a feature: the numbers that its Python half has worked out for this sentence.
  std::map<std::string, std::vector<float>> annotations;

  // A lattice has a word for each arc, and positions are its nodes. For each node, this has the fewest arcs
  // to each later one (Dyer et al. 2008).
  std::vector<std::vector<int>> distances;

  bool is_lattice() const { return !distances.empty(); }
  int length() const { return static_cast<int>(is_lattice() ? distances.size() : words.size()); }
  // In a lattice, between two positions in either order.
  int distance(int a, int b) const { return a == b ? 0 : distances[std::min(a, b)][std::abs(a - b) - 1]; }
};

// What a table that reads those `factors` knows the words by, added to its empty `key`.
inline tables::PhraseKey key_of(Span<SourceWord> words, Span<int> factors, tables::PhraseKey key = {}) {
  for (const SourceWord& word : words) {
    std::string token = word[factors[0]];
    for (size_t i = 1; i < factors.size(); ++i) token.append("|").append(word[factors[i]]);
    if (!token.empty()) key.add(token);
  }
  return key;
}

}  // namespace tartib::features
