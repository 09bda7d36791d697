// Batch MIRA (Cherry and Foster 2012): sentence by sentence, the weights move towards a "hope" candidate,
// which has a high score and a high gain, and away from a "fear" one, with a high score and a low gain.
//
// A candidate's gain is the corpus BLEU that it gives beside the model's own choices for the other
// sentences. It therefore rewards more words only while the whole output is too short. The gain is scaled
// by one constant: scaled by the candidate's closest reference length, it would pay for length itself.
#include <algorithm>
#include <numeric>

#include "base/interrupt.hpp"
#include "tuning/problem.hpp"
#include "tuning/random.hpp"

namespace tartib::tuning {
namespace {

constexpr int kEpochs = 30;
constexpr double kStepLimits[] = {0.01, 0.003, 0.001, 0.0003};  // the paper's C; each gets an attempt

class Learner {
 public:
  Learner(const Problem& problem, double step_limit)
      : problem_(problem),
        step_limit_(step_limit),
        weights_(problem.rescaled(problem.start, 1)),
        late_changes_(weights_.size()),
        choices_(problem.pool.choices(weights_)),
        total_(problem.pool.counts(choices_)),
        gain_scale_(total_.reference_length) {}

  void learn_from(size_t sentence) {
    const Candidates& candidates = problem_.pool.sentences()[sentence];
    scores_.resize(candidates.size());
    gains_.resize(candidates.size());
    candidates.score(weights_, scores_.data());

    total_ -= candidates.counts(choices_[sentence]);
    size_t hope = 0, fear = 0;
    for (size_t i = 0; i < candidates.size(); ++i) {
      gains_[i] = gain_scale_ * bleu(total_ + candidates.counts(i));
      if (scores_[i] + gains_[i] > scores_[hope] + gains_[hope]) hope = i;
      if (scores_[i] - gains_[i] > scores_[fear] - gains_[fear]) fear = i;
    }
    choices_[sentence] = best_of(scores_);
    total_ += candidates.counts(choices_[sentence]);

    const double loss = (gains_[hope] - gains_[fear]) - (scores_[hope] - scores_[fear]);
    if (loss > 0) update(candidates.difference(hope, fear), loss);
    ++visits_;
  }

  // The mean of the weights after each visit so far.
  Weights average() const {
    Weights mean = weights_;
    for (size_t i = 0; i < mean.size(); ++i) mean[i] -= late_changes_[i] / visits_;
    return mean;
  }

 private:
  // The smallest change that removes the loss, within the limit.
  void update(const SparseValues& difference, double loss) {
    double squares = 0;
    for (const auto& [feature, value] : difference) {
      if (problem_.tuneable[feature]) squares += double{value} * value;
    }
    if (squares == 0) return;
    const double step = std::min(step_limit_, loss / squares);
    for (const auto& [feature, value] : difference) {
      if (!problem_.tuneable[feature]) continue;
      weights_[feature] += step * value;
      late_changes_[feature] += visits_ * step * value;
    }
  }

  const Problem& problem_;
  const double step_limit_;
  Weights weights_;
  Weights late_changes_;  // the sum of each change times the visits before it
  double visits_ = 0;
  std::vector<size_t> choices_;
  BleuCounts total_;  // of choices_
  const double gain_scale_;
  std::vector<double> scores_, gains_;
};

}  // namespace

Weights mira(const Problem& problem) {
  return best_attempt(problem, std::size(kStepLimits), [&](size_t attempt) {
    Learner learner(problem, kStepLimits[attempt]);
    Random random(problem.seed, attempt);
    std::vector<size_t> order(problem.pool.sentences().size());
    std::iota(order.begin(), order.end(), 0);
    Solution best;
    for (int epoch = 0; epoch < kEpochs; ++epoch) {
      check_interrupt();
      random.shuffle(order);
      for (size_t sentence : order) learner.learn_from(sentence);
      const Weights weights = problem.normalized(learner.average());
      if (const double reached = problem.pool.bleu_with(weights); reached > best.bleu)
        best = {weights, reached};
    }
    return best;
  });
}

}  // namespace tartib::tuning
