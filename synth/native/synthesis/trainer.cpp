#include "synthesis/trainer.hpp"

#include "base/parallel.hpp"
#include "base/workspaces.hpp"
#include "synthesis/agenda_learning.hpp"
#include "synthesis/oracle.hpp"
#include "synthesis/updates.hpp"

namespace tartib::synthesis {
namespace {

constexpr unsigned kWeightBits = 22;
constexpr size_t kBatchSize = 32;
constexpr float kRate = 0.03f, kInitialAccumulator = 0.1f;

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
  std::copy_n(&learner_.weights()[0], model.weights.size(), model.weights.begin());
  return options.best_first ? learn_online(model, options, substitutes, examples)
                            : learn_in_batches(model, options, substitutes, examples, threads);
}

UpdateCounts Trainer::learn_online(Model& model, const SearchOptions& options, bool substitutes,
                                   Span<Example> examples) {
  Synthesizer synthesizer(model);
  UpdateCounts counts;
  for (const auto [source, tree] : examples) {
    const Reference reference(*tree);
    synthesizer.start(*source, substitutes ? &reference : nullptr);
    std::optional<Derivation> oracle = find_oracle(synthesizer, *tree, 0);  // it may leave source words out
    counts.reachable += oracle.has_value();
    if (!oracle && substitutes) oracle = find_substitute(synthesizer, options, reference);
    if (oracle) counts.updates += learn_from_agenda(synthesizer, options, *oracle, learner_, model.weights);
    learner_.next_example();
  }
  return counts;
}

UpdateCounts Trainer::learn_in_batches(Model& model, const SearchOptions& options, bool substitutes,
                                       Span<Example> examples, unsigned threads) {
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
      counts.updates += !update.gradient.empty();
      learner_.ascend(update.gradient, kRate, kInitialAccumulator);
      learner_.next_example();
    }
  }
  return counts;
}

}  // namespace tartib::synthesis
