// Lexical transfer (Zhang et al. 2014, section 2.1): phrase pairs with the syntax of their target side.
#pragma once

#include <vector>

#include "dependency/tree.hpp"
#include "phrases/pair_table.hpp"

namespace tartib::transfer {

struct TransferOptions {
  bool cohesive;    // only phrases that are a head with some of its complete dependents
  double filter;    // λ: translations below this share of the likeliest one's probability are left out
  bool all_scores;  // else only P(trans)
};

// The words of `span` as `|tag|head|label` each, separated by spaces. Heads count from 1 within the span,
// and that of its own head is 0. Where several words have their heads outside, the one nearest the root of
// the tree is the head, and the others are attached to it.
struct Analysis {
  std::string factors;
  int head;
  bool cohesive;
};
Analysis analyse(const dependency::Tree& tree, Interval span);

// A Moses phrase table whose target words have those factors. A pair has a line for each position and tag
// of its head, with the commonest of the analyses that have them. The scores are P(trans), or else
// p(f|e), lex(f|e), P(trans), lex(e|f), and exp(-1 / count), whose logarithm marks rare pairs.
class OptionTable final : public PairTable {
 public:
  // There is a projective tree for each target sentence. They must outlive this.
  OptionTable(std::vector<const dependency::Tree*> trees, TransferOptions options)
      : trees_(std::move(trees)), options_(options) {}

  void take_note(const AlignmentGrid& grid, const PhrasePair& pair, std::string& note, unsigned) override;
  void write(std::string_view source, Span<TableEntry> entries, std::string& text, unsigned) override;

 private:
  std::vector<const dependency::Tree*> trees_;
  TransferOptions options_;
};

}  // namespace tartib::transfer
