// Three things to do with the features of a step: weigh them, sum them by feature, or list them.
// Each tally takes dense(place, value), and sparse(place, templates), where templates(fire) fires a group.
#pragma once

#include "learning/learner.hpp"
#include "synthesis/model.hpp"

namespace tartib::synthesis {

template <class Templates>
float sum_of_weights(const learning::Weights& weights, Templates&& templates) {
  float sum = 0;
  const auto fire = [&](uint64_t number, auto... values) {
    sum += weights[weights.slot(learning::feature(number, values...))];
  };
  templates(fire);
  return sum;
}

struct ScoreTally {
  const Model& model;
  float score = 0;

  void dense(int place, float value) {
    if (place != kAbsent) score += model.weights[place] * value;
  }
  template <class Templates>
  void sparse(int place, Templates&& templates) {
    if (place != kAbsent) dense(place, sum_of_weights(*model.sparse, templates));
  }
};

struct ValueTally {
  const Model& model;
  std::vector<float> values = std::vector<float>(model.weights.size());

  void dense(int place, float value) {
    if (place != kAbsent) values[place] += value;
  }
  template <class Templates>
  void sparse(int place, Templates&& templates) {
    if (place != kAbsent) dense(place, sum_of_weights(*model.sparse, templates));
  }
};

struct VectorTally {
  const Model& model;
  float scale;
  learning::SparseVector& vector;

  void dense(int place, float value) {
    if (place != kAbsent) vector.push_back({static_cast<learning::Weights::Slot>(place), scale * value});
  }
  template <class Templates>
  void sparse(int place, Templates&& templates) {
    const auto fire = [&](uint64_t number, auto... values) {
      vector.push_back({model.sparse->slot(learning::feature(number, values...)), scale});
    };
    if (place != kAbsent) templates(fire);
  }
};

}  // namespace tartib::synthesis
