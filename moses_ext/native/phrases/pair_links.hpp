// The links inside a phrase pair, and the lexical weights that they give it.
//
// They are kept as bytes: for each target word, its source positions counted from 1, then a 0.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "phrases/lexical_table.hpp"
#include "phrases/pair_table.hpp"

namespace tartib {

constexpr int kLongestPhrase = 100;

void put_links(std::string& links, const AlignmentGrid& grid, const PhrasePair& pair);

// Appends ` 0-0 2-1`.
void append_links(std::string& text, std::string_view links);

// The source words and the target words that have no link.
std::pair<int, int> count_unlinked(std::string_view links, size_t source_size);

// A pair that was seen with several sets of links is scored with the commonest. Moses breaks a tie for each
// direction by itself, so the two can differ.
struct ChosenLinks {
  std::string_view direct, inverse;
};
ChosenLinks choose_links(Span<CountedBytes> seen, size_t source_size);

// For each direction, the product over the words of their mean probability given the words they link to.
LexicalTable::Weights lexical_weights(const LexicalTable& table, Span<WordId> source, Span<WordId> target,
                                      std::string_view links);

}  // namespace tartib
