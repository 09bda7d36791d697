#include "ordering/trainer.hpp"

#include <cmath>

#include "base/parallel.hpp"

namespace tartib::ordering {
namespace {

constexpr size_t kBatchSize = 16;
constexpr float kRate = 0.035f, kInitialAccumulator = 0.5f;

}  // namespace

Trainer::Trainer(unsigned bits, const std::vector<float>& dense) : learner_(learning::Weights(bits)) {
  for (size_t slot = 0; slot < dense.size(); ++slot) learner_.add(slot, dense[slot]);
}

size_t Trainer::learn(size_t examples, const FindMistakes& find_mistakes, Update update, unsigned threads) {
  size_t count = 0;
  for (size_t first = 0; first < examples; first += kBatchSize) {
    std::vector<std::vector<Mistake>> batch(std::min(kBatchSize, examples - first));
    parallel_for(batch.size(), threads, [&](size_t index, unsigned) {
      batch[index] = find_mistakes(first + index, learner_.weights());
      for (Mistake& mistake : batch[index]) learning::simplify(mistake.difference);
    });
    for (const std::vector<Mistake>& mistakes : batch) {
      count += mistakes.size();
      for (const Mistake& mistake : mistakes) correct(mistake, update);
      learner_.next_example();
    }
  }
  return count;
}

void Trainer::correct(const Mistake& mistake, Update update) {
  const auto& [difference, fixed] = mistake;
  if (update == Update::kMargin) {
    learner_.enforce_margin(difference, 1 - fixed, INFINITY);
  } else if (update == Update::kLikelihood) {
    learner_.ascend(difference, kRate, kInitialAccumulator);
  } else if (learner_.score(difference) + fixed <= 0) {  // else an earlier update has put it right
    for (const auto [slot, value] : difference) learner_.add(slot, value);
  }
}

}  // namespace tartib::ordering
