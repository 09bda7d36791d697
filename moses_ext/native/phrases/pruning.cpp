#include "phrases/pruning.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace tartib {
namespace {

constexpr double kRounding = 1e-4;  // in nats

double log_factorial(double n) {
  int sign;  // std::lgamma would write it to a global
  return lgamma_r(n + 1, &sign);
}

double log_choose(double n, double k) { return log_factorial(n) - log_factorial(k) - log_factorial(n - k); }

bool is_likelier(const ScoredPair* a, const ScoredPair* b) {
  return std::tie(a->scores[2], a->scores[3]) > std::tie(b->scores[2], b->scores[3]);
}

}  // namespace

bool TablePruning::may_keep(const ScoredPair& pair, size_t source_words) const {
  return untested(source_words) > 0 || is_significant(pair);
}

void TablePruning::mark(std::vector<ScoredPair>& pairs, size_t source_words) const {
  for (ScoredPair& pair : pairs) {
    for (size_t i = 0; i < least_scores.size(); ++i) pair.is_kept &= pair.scores[i] >= least_scores[i];
  }
  if (most_translations == 0 && least_significance == 0) return;
  std::vector<ScoredPair*> ranked;
  for (ScoredPair& pair : pairs) {
    if (pair.is_kept) ranked.push_back(&pair);
  }
  std::stable_sort(ranked.begin(), ranked.end(), is_likelier);
  size_t kept = 0;
  for (ScoredPair* pair : ranked) {
    const bool has_room = most_translations == 0 || kept < most_translations;
    pair->is_kept = has_room && (kept < untested(source_words) || is_significant(*pair));
    kept += pair->is_kept;
  }
}

size_t TablePruning::untested(size_t source_words) const {
  return source_words <= spared.size() ? spared[source_words - 1] : 0;
}

// Fisher's exact test (Johnson et al. 2007): p is the chance that two independent phrases meet this often or
// more, which is the upper tail of a hypergeometric distribution.
bool TablePruning::is_significant(const ScoredPair& pair) const {
  if (least_significance == 0) return true;
  const double all = instances, f = pair.source_count, e = pair.target_count;
  double k = pair.count;
  if (k * all <= f * e) return false;                                          // no more often than by chance
  if (k == 1 && least_significance > std::log(all) + kRounding) return false;  // p is at least 1 / all
  const double log_first = log_choose(f, k) + log_choose(all - f, e - k) - log_choose(all, e);
  double sum = 0;  // in units of the first term
  for (double term = 1; term > 1e-9; ++k) {
    sum += term;
    term *= (f - k) * (e - k) / ((k + 1) * (all - f - e + k + 1));
  }
  return -log_first - std::log(sum) >= least_significance;
}

}  // namespace tartib
