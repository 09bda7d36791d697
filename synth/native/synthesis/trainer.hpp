// Online large-margin training of a synthesis model.
#pragma once

#include "learning/learner.hpp"
#include "synthesis/model.hpp"
#include "synthesis/source.hpp"

namespace tartib::synthesis {

constexpr BinaryFormat kCheckpointFormat{"Tartib synthesis training", 1};

struct Example {
  const dependency::Tree *source, *reference;  // neither is empty
};

struct UpdateCounts {
  uint64_t reachable = 0, updates = 0;
};

class Trainer {
 public:
  // The sparse weights start at 0.
  explicit Trainer(const std::vector<float>& dense_weights);
  explicit Trainer(BinaryReader& checkpoint) : learner_(checkpoint) {}
  void write(BinaryWriter& checkpoint) const { learner_.write(checkpoint); }

  // Goes through the examples in order, with the tables of `model` and its own weights. The result does not
  // depend on `threads`.
  UpdateCounts learn(Model model, const SearchOptions& options, bool substitutes, Span<Example> examples,
                     unsigned threads);
  // The dense weights are in the slots of their places.
  learning::Weights averaged() const { return learner_.averaged(); }

 private:
  // Best-first search updates the weights within a sentence, so it has one thread.
  UpdateCounts learn_online(Model& model, const SearchOptions& options, bool substitutes,
                            Span<Example> examples);
  // For cube pruning, the pairs of a batch are studied at once, under the same weights.
  UpdateCounts learn_in_batches(Model& model, const SearchOptions& options, bool substitutes,
                                Span<Example> examples, unsigned threads);

  learning::Learner learner_;
};

}  // namespace tartib::synthesis
