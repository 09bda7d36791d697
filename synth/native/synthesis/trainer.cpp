#include "synthesis/trainer.hpp"

#include <cmath>

#include "base/parallel.hpp"
#include "base/workspaces.hpp"
#include "synthesis/updates.hpp"

namespace tartib::synthesis {
namespace {

constexpr unsigned kWeightBits = 22;
constexpr size_t kBatchSize = 32;
constexpr float kRate = 0.03f, kInitialAccumulator = 0.1f;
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

UpdateCounts Trainer::learn(Model model, const SearchOptions& options, bool substitutes,
                            Span<Example> examples, unsigned threads) {
  model.sparse = {std::shared_ptr<void>(), &learner_.weights()};
  Workspaces<Synthesizer> synthesizers;
  UpdateCounts counts;
  tuning::BleuCounts background = kPrior;  // and the counts of the last batch
  for (size_t first = 0; first < examples.size(); first += kBatchSize) {
    std::copy_n(&learner_.weights()[0], model.weights.size(), model.weights.begin());
    std::vector<Update> updates(std::min(kBatchSize, examples.size() - first));
    parallel_for(updates.size(), threads, [&](size_t index, unsigned) {
      const auto [source, reference] = examples[first + index];
      std::unique_ptr<Synthesizer> synthesizer = synthesizers.borrow(model);
      updates[index] = find_update(*synthesizer, options, substitutes, *source, *reference, background);
      synthesizers.give_back(std::move(synthesizer));
    });
    background = kPrior;
    for (const Update& update : updates) {
      background += update.counts;
      counts.reachable += update.reachable;
      for (const learning::SparseVector& difference : update.differences) {
        if (!options.best_first) {
          learner_.ascend(difference, kRate, kInitialAccumulator);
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
