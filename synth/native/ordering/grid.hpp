// Orders a bag by concatenating phrases under an n-gram model (de Gispert et al. 2014, section 2).
// A cell of the grid is a multiset of units, and its row is its number of words.
// With each unit as its own phrase, this is left-to-right beam search (Schmaltz et al. 2016).
#pragma once

#include <string>
#include <vector>

#include "lm/model.hpp"
#include "ordering/rows.hpp"

namespace tartib::ordering {

// One or more words that stay together, and how many times the bag has them.
struct Kind {
  std::vector<std::string> words;
  int copies;
};
// The kinds of a phrase's units, in order.
using Phrase = std::vector<int>;

struct GridOptions {
  Pruning pruning;
  // Whether to parse the bag exactly before expanding it, which takes exponential time. Pruning then cannot
  // leave only dead ends. Algorithms 1 and 2 do so, and algorithm 3 does not.
  bool parse_first;
  bool starts_sentence, ends_sentence;
  bool future_cost;  // whether a row is ranked with the unigram scores of the words that are left
};

// The orders that `phrases` can make, scored in natural logarithms. It has no arcs if none was found.
lattice::Lattice expand_grid(const std::vector<Kind>& bag, const std::vector<Phrase>& phrases,
                             const lm::Model& model, const GridOptions& options);

}  // namespace tartib::ordering
