// Pairwise ranking optimisation (Hopkins and May 2011): logistic regression learns to tell the better of two
// candidates by the difference of their features.
//
// Sentence BLEU misjudges length (Nakov et al. 2012), so each attempt stretches the references by another
// factor, and corpus BLEU picks among them. It also picks how far to move from the given weights.
#include <algorithm>

#include "base/interrupt.hpp"
#include "tuning/lbfgs.hpp"
#include "tuning/pairwise_loss.hpp"
#include "tuning/problem.hpp"
#include "tuning/random.hpp"

namespace tartib::tuning {
namespace {

constexpr size_t kDraws = 5000, kKept = 50;  // pairs for each sentence
constexpr double kLeastGap = 0.05;           // in sentence BLEU
constexpr double kStretches[] = {1, 1.05, 0.95, 1.1, 0.9, 1.2};
constexpr double kShares[] = {1, 0.5, 0.25, 0.1};  // of the learnt weights, in a mixture with the given ones

struct Pair {
  double gap;
  size_t better, worse;
};

// The widest gaps among random pairs.
std::vector<Pair> draw_pairs(const Candidates& candidates, double stretch, Random& random) {
  std::vector<double> gains;
  for (size_t i = 0; i < candidates.size(); ++i)
    gains.push_back(sentence_bleu(candidates.counts(i), stretch));
  std::vector<Pair> pairs;
  for (size_t draw = 0; draw < kDraws; ++draw) {
    size_t a = random.below(gains.size()), b = random.below(gains.size());
    if (gains[a] < gains[b]) std::swap(a, b);
    if (gains[a] > gains[b]) pairs.push_back({gains[a] - gains[b], a, b});
  }
  const auto end = pairs.begin() + std::min(kKept, pairs.size());
  std::partial_sort(pairs.begin(), end, pairs.end(), [](const Pair& a, const Pair& b) {
    return std::tie(a.gap, a.better, a.worse) > std::tie(b.gap, b.better, b.worse);
  });
  pairs.erase(end, pairs.end());
  return pairs;
}

std::vector<RankedPair> draw_examples(const Problem& problem, double stretch, double least_gap) {
  std::vector<RankedPair> examples;
  Random random(problem.seed, 0);
  for (const Candidates& candidates : problem.pool.sentences()) {
    check_interrupt();
    for (const Pair& pair : draw_pairs(candidates, stretch, random)) {
      if (pair.gap <= least_gap) break;
      RankedPair& example = examples.emplace_back();
      for (const auto& [feature, value] : candidates.difference(pair.better, pair.worse)) {
        if (problem.tuneable[feature]) {
          example.tuneable.emplace_back(feature, value);
        } else {
          example.fixed_score += problem.start[feature] * value;
        }
      }
    }
  }
  return examples;
}

// Features that are in no example keep their weights.
Weights fit(const Problem& problem, const std::vector<RankedPair>& examples) {
  return minimize(PairwiseLoss(examples, problem.start.size()), problem.rescaled(problem.start, 1));
}

}  // namespace

Weights pro(const Problem& problem) {
  return best_attempt(problem, std::size(kStretches), [&](size_t attempt) {
    std::vector<RankedPair> examples = draw_examples(problem, kStretches[attempt], kLeastGap);
    if (examples.empty()) examples = draw_examples(problem, kStretches[attempt], 0);
    const Weights learnt = problem.normalized(fit(problem, examples));
    Solution best;
    for (double share : kShares) {
      Weights weights = problem.start;
      for (size_t i = 0; i < weights.size(); ++i) weights[i] += share * (learnt[i] - weights[i]);
      weights = problem.normalized(weights);
      if (const double reached = problem.pool.bleu_with(weights); reached > best.bleu)
        best = {weights, reached};
    }
    return best;
  });
}

}  // namespace tartib::tuning
