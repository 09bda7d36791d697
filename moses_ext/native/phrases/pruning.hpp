// Which translations of a source phrase stay in the tables. Pruning changes no score of those that do.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace tartib {

struct ScoredPair {
  std::array<float, 4> scores;  // p(f|e), lex(f|e), p(e|f), lex(e|f)
  uint64_t count, source_count, target_count;
  bool is_kept = true;
};

struct TablePruning {
  std::array<double, 4> least_scores;
  size_t most_translations;   // 0 for any number
  double least_significance;  // -ln p; 0 for no test
  uint64_t instances;         // of all phrase pairs
  // For source phrases of 1, 2, ... words: how many of the likeliest translations need not pass the test.
  std::vector<size_t> spared;

  // False if the pair's counts alone rule it out. Most pairs then need no scores.
  bool may_keep(const ScoredPair& pair, size_t source_words) const;
  // Clears `is_kept` for the other pairs that must go.
  void mark(std::vector<ScoredPair>& pairs, size_t source_words) const;

 private:
  size_t untested(size_t source_words) const;
  bool is_significant(const ScoredPair& pair) const;
};

}  // namespace tartib
