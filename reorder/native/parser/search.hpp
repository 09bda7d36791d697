// A* CCG parsing with a supertag-factored model (Lewis and Steedman 2014).
//
// A derivation costs the sum of the costs of its supertags and rules. A* bounds the cost outside an edge by
// that of the best tags of the words there. Tag costs are taken relative to each word's best tag, which makes
// that bound 0: edges simply leave the agenda cheapest first, and the first complete parse is the best.
#pragma once

#include <string>
#include <vector>

#include "ccg/derivation.hpp"
#include "parser/grammar.hpp"

namespace tartib::parser {

// Positions in a sentence fit in a byte.
constexpr size_t kMaxWords = 250;

// With all three out of reach, the search is exact.
struct Beams {
  float tag_cost;           // dearer supertags are not tried
  uint32_t edges_per_span;  // the cheapest categories that one span keeps; fewer in a hard sentence
  uint32_t edges_per_word;  // with this many edges in the chart, the search settles for fragments
};

struct Parse {
  Derivation derivation;
  bool spanning = false;  // one tree, whose category the grammar accepts for a sentence
};

// `costs` has a row for each word of the sentences, and in it a cost for each of the grammar's first `tags`
// categories. Every word needs one tag within the beam.
std::vector<Parse> parse(const Grammar& grammar, const std::vector<std::vector<std::string>>& sentences,
                         const float* costs, size_t tags, const Beams& beams, unsigned threads);

}  // namespace tartib::parser
