// Online learning for the syntactic systems, which differ only in how they find their mistakes.
#pragma once

#include <functional>

#include "learning/learner.hpp"

namespace tartib::ordering {

constexpr BinaryFormat kWeightsFormat{"Tartib ordering weights", 1};
constexpr BinaryFormat kCheckpointFormat{"Tartib ordering checkpoint", 1};

// A type of its own, since it has a file format of its own.
struct Weights : learning::Weights {
  using learning::Weights::Weights;
  explicit Weights(learning::Weights weights) : learning::Weights(std::move(weights)) {}
};

// What a right hypothesis has, less what a wrong one that outranked it has.
struct Mistake {
  learning::SparseVector difference;
  float fixed = 0;  // in the scores that are not learned
};

enum class Update { kPerceptron, kMargin, kLikelihood };

class Trainer {
 public:
  using FindMistakes = std::function<std::vector<Mistake>(size_t example, const learning::Weights&)>;

  // `dense` has the first values of the weights that have numbers.
  Trainer(unsigned bits, const std::vector<float>& dense);
  explicit Trainer(BinaryReader& file) : learner_(file) {}
  void write(BinaryWriter& file) const { learner_.write(file); }

  // The weights stand still while threads decode a batch, so the result does not depend on `threads`.
  // Returns the number of mistakes.
  size_t learn(size_t examples, const FindMistakes& find_mistakes, Update update, unsigned threads);
  // One update. The difference must be simplified.
  void correct(const Mistake& mistake, Update update);
  void next_example() { learner_.next_example(); }

  const learning::Weights& weights() const { return learner_.weights(); }
  Weights averaged() const { return Weights(learner_.averaged()); }

 private:
  learning::Learner learner_;
};

}  // namespace tartib::ordering
