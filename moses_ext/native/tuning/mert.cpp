// Minimum error rate training (Och 2003): line searches along each axis and along random directions
// (Cer et al. 2008), from the given weights and from random points around them.
#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "tuning/line_search.hpp"
#include "tuning/problem.hpp"
#include "tuning/random.hpp"

namespace tartib::tuning {
namespace {

constexpr size_t kRestarts = 20;
constexpr size_t kFinalists = 3;
constexpr double kLeastGain = 1e-4;   // in BLEU, from a whole sweep
constexpr double kResolution = 1e-5;  // as a share of the weights' norm
constexpr double kMostGrowth = 10;    // of that norm in one step, where it is free

struct Axis {
  size_t feature;
  double spread;  // the root mean square of its differences between candidates
};

// The tuneable dense features that tell candidates apart.
std::vector<Axis> find_axes(const Problem& problem) {
  std::vector<double> squares(problem.pool.dense_count());
  for (const Candidates& candidates : problem.pool.sentences()) {
    for (size_t i = 1; i < candidates.size(); ++i) {
      candidates.for_each_value(i, [&](uint32_t feature, double value) {
        if (feature < squares.size()) squares[feature] += value * value;
      });
    }
  }
  std::vector<Axis> axes;
  for (size_t feature = 0; feature < squares.size(); ++feature) {
    if (!problem.tuneable[feature] || squares[feature] == 0) continue;
    axes.push_back({feature, std::sqrt(squares[feature] / problem.pool.size())});
  }
  return axes;
}

class Climber {
 public:
  // Number 0 sets out from the given weights, and the others ever further from them.
  Climber(const Problem& problem, const std::vector<Axis>& axes, size_t number)
      : problem_(&problem), axes_(&axes), random_(problem.seed, number), weights_(problem.start) {
    const double reach = scale() / axes.size() * number / kRestarts;
    for (const Axis& axis : axes) weights_[axis.feature] += reach * random_.symmetric();
    weights_ = problem.normalized(weights_);
  }

  const Weights& weights() const { return weights_; }
  double bleu() const { return bleu_; }
  bool at_top() const { return at_top_; }

  // Searches once along each of a fresh set of directions.
  void sweep(LineSearch& search) {
    if (at_top_) return;
    const double before = bleu_ = search.move_to(weights_);
    for (const Weights& direction : draw_directions()) {
      check_interrupt();
      const Step step = search.best_step(direction, kResolution * scale() / problem_->norm(direction));
      if (step.bleu <= bleu_) continue;
      Weights next = weights_;
      for (const Axis& axis : *axes_) next[axis.feature] += step.size * direction[axis.feature];
      next = problem_->normalized(next);
      if (problem_->norm(next) > kMostGrowth * scale()) continue;
      // A gain that came from outweighing a fixed penalty is lost again in normalising.
      if (const double reached = search.move_to(next); reached > bleu_) {
        weights_ = next, bleu_ = reached;
      } else {
        search.move_to(weights_);
      }
    }
    at_top_ = bleu_ - before < kLeastGain;
  }

 private:
  double scale() const { return problem_->norm(weights_) > 0 ? problem_->norm(weights_) : 1; }

  std::vector<Weights> draw_directions() {
    std::vector<Weights> directions;
    for (const Axis& axis : *axes_) directions.emplace_back(weights_.size())[axis.feature] = 1;
    for (size_t i = 0; i < (axes_->size() + 1) / 2; ++i) {
      Weights& direction = directions.emplace_back(weights_.size());
      for (const Axis& axis : *axes_) direction[axis.feature] = random_.symmetric() / axis.spread;
    }
    random_.shuffle(directions);
    return directions;
  }

  const Problem* problem_;
  const std::vector<Axis>* axes_;
  Random random_;
  Weights weights_;
  double bleu_ = 0;
  bool at_top_ = false;
};

}  // namespace

// The climbers race: after each sweep two in three drop out, and only the finalists go all the way.
Weights mert(const Problem& problem) {
  const std::vector<Axis> axes = find_axes(problem);
  std::vector<Climber> climbers;
  for (size_t number = 0; number <= kRestarts; ++number) climbers.emplace_back(problem, axes, number);
  std::vector<LineSearch> searches(std::min<size_t>(problem.threads, climbers.size()),
                                   LineSearch(problem.pool));

  while (!std::all_of(climbers.begin(), climbers.end(), std::mem_fn(&Climber::at_top))) {
    parallel_for(climbers.size(), problem.threads,
                 [&](size_t index, unsigned thread) { climbers[index].sweep(searches[thread]); });
    std::stable_sort(climbers.begin(), climbers.end(),
                     [](const Climber& a, const Climber& b) { return a.bleu() > b.bleu(); });
    climbers.erase(climbers.begin() + std::max(kFinalists, climbers.size() / 3), climbers.end());
  }
  return climbers.front().weights();
}

}  // namespace tartib::tuning
