// Levenshtein distance over words, within a band around the diagonal, so in linear time and space.
#pragma once

#include <vector>

#include "text/vocabulary.hpp"

namespace tartib {

using Words = std::vector<WordId>;

// What a cheapest edit path does with each word.
struct EditPath {
  std::vector<bool> hypothesis_matched, reference_matched;
  std::vector<int> consumed;  // [j]: hypothesis words used up on reaching the end of j reference words
};

// Compares hypotheses of one length, at least 1, with one reference.
class EditDistance {
 public:
  EditDistance(const Words& reference, int hypothesis_length);

  int operator()(const Words& hypothesis);
  // For the hypothesis last compared. Ties go to a match or substitution, then to dropping its word.
  EditPath path(const Words& hypothesis) const;

 private:
  // Row i holds the costs of turning i hypothesis words into j reference words, for j in [begin, end).
  struct Row {
    int begin, end;
    size_t offset;
  };
  int cost(int i, int j) const;

  const Words& reference_;
  std::vector<Row> rows_;
  std::vector<int> costs_;
};

}  // namespace tartib
