// The reference translation of a training pair, and how near a hypothesis comes to it.
#pragma once

#include <unordered_set>

#include "synthesis/hypothesis.hpp"
#include "tuning/bleu.hpp"

namespace tartib::synthesis {

class Reference {
 public:
  // The tree must outlive this.
  explicit Reference(const dependency::Tree& tree);

  const dependency::Tree& tree() const { return tree_; }
  tuning::BleuCounts counts(const Hypothesis& hypothesis) const;
  // How many of the hypothesis' arcs the reference has, by their words and directions.
  int shared_arcs(const Hypothesis& hypothesis) const;

  // A guide for the search that adds up over words and joins: the n-grams and arcs that the reference has,
  // less a cost for each word (after Tromble et al. 2008).
  float gain(Token word) const;
  float gain(const Join& join) const;

 private:
  bool has_arc(const Join& join) const;

  const dependency::Tree& tree_;
  tuning::References references_;
  std::unordered_set<uint64_t> ngrams_, arcs_;
};

}  // namespace tartib::synthesis
