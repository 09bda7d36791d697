#include "dependency/classifier.hpp"

#include <algorithm>

namespace tartib::dependency {
namespace {

constexpr float kMargin = 1, kLargestStep = 0.1f;

Class best_of(const Scores& scores, int classes) {
  return std::max_element(scores.begin(), scores.begin() + classes) - scores.begin();
}

}  // namespace

Class classify(const Features& features, int classes, Scores& scores) {
  features.score(classes, scores.data());
  return best_of(scores, classes);
}

Class learn_class(const Features& features, int classes, Class gold, Learner& learner) {
  Scores scores;
  const Class best = classify(features, classes, scores);
  scores[gold] -= kMargin;
  if (const Class rival = best_of(scores, classes); rival != gold) {
    learning::SparseVector difference;
    features.collect(gold, 1, difference);
    features.collect(rival, -1, difference);
    learning::simplify(difference);
    learner.enforce_margin_adaptively(difference, kMargin, kLargestStep);
  }
  learner.next_example();
  return best;
}

}  // namespace tartib::dependency
