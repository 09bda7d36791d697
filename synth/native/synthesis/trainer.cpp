#include "synthesis/trainer.hpp"

#include <cmath>

#include "base/parallel.hpp"
#include "base/workspaces.hpp"
#include "synthesis/lessons.hpp"

namespace tartib::synthesis {
namespace {

constexpr unsigned kWeightBits = 22;
constexpr size_t kBatchSize = 32;
constexpr float kRate = 0.03f, kInertia = 0.1f;
// Stands for eight middling sentences, so that no count of the background is 0.
constexpr tuning::BleuCounts kPrior{{40, 20, 10, 6}, {64, 56, 48, 40}, 64};

learning::Weights initial_weights(const std::vector<float>& dense) {
  learning::Weights weights(kWeightBits);
  if (dense.size() > weights.kReserved)
    throw Error("there are too many dense features; use fewer language models");
  std::copy(dense.begin(), dense.end(), &weights[0]);
  return weights;
}

}  // namespace

Trainer::Trainer(const std::vector<float>& dense_weights) : learner_(initial_weights(dense_weights)) {}

LessonCounts Trainer::learn(Model model, const SearchOptions& options, bool substitutes,
                            Span<Example> examples, unsigned threads) {
  model.sparse = {std::shared_ptr<void>(), &learner_.weights()};
  Workspaces<Synthesizer> synthesizers;
  LessonCounts counts;
  tuning::BleuCounts background = kPrior;  // and the counts of the last batch
  for (size_t first = 0; first < examples.size(); first += kBatchSize) {
    std::copy_n(&learner_.weights()[0], model.weights.size(), model.weights.begin());
    std::vector<Lesson> lessons(std::min(kBatchSize, examples.size() - first));
    parallel_for(lessons.size(), threads, [&](size_t index, unsigned) {
      const auto [source, reference] = examples[first + index];
      std::unique_ptr<Synthesizer> synthesizer = synthesizers.borrow(model);
      lessons[index] = study(*synthesizer, options, substitutes, *source, *reference, background);
      synthesizers.give_back(std::move(synthesizer));
    });
    background = kPrior;
    for (const Lesson& lesson : lessons) {
      background += lesson.counts;
      counts.reachable += lesson.reachable;
      for (const learning::SparseVector& difference : lesson.differences) {
        if (!options.best_first) {
          learner_.ascend(difference, kRate, kInertia);
          counts.updates += !difference.empty();
        } else if (learner_.score(difference) <= 0) {  // else an earlier update has put the two in order
          counts.updates += learner_.enforce_margin(difference, 1, INFINITY);
        }
      }
      learner_.next_example();
    }
  }
  return counts;
}

}  // namespace tartib::synthesis
