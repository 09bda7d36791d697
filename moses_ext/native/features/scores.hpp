// Where a feature puts its values. The search keeps only their weighted sum, and an n-best list keeps each
// one, so a feature that is written against Scores serves both.
#pragma once

#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace tartib::features {

struct Weights {
  std::vector<float> dense;
  std::unordered_map<std::string, float> sparse;  // by `feature_key`; the others are 0

  float of_sparse(const std::string& name) const {
    const auto found = sparse.find(name);
    return found == sparse.end() ? 0 : found->second;
  }
};

struct FeatureValues {
  std::vector<float> dense;
  std::map<std::string, float> sparse;
  float score = 0;  // their weighted sum
};

class Scores {
 public:
  // Adds weighted values to `sum`.
  explicit Scores(const Weights& weights, float sum = 0) : weights_(weights), sum_(sum) {}
  // Adds the values themselves to `values`, which has a place for each weight.
  Scores(const Weights& weights, FeatureValues& values) : weights_(weights), values_(&values) {}

  float sum() const { return sum_; }

  // Adds `value` times `unit` to the dense score at `place`.
  void add(int place, float value, float unit = 1) {
    if (values_) {
      values_->dense[place] += unit * value;
    } else {
      sum_ += weights_.dense[place] * unit * value;
    }
  }

  // Adds `value` to the sparse score whose name is `feature`, an underscore, and the parts of `key`.
  void add_sparse(std::string_view feature, std::initializer_list<std::string_view> key, float value = 1);

  // A short cut for the search. `sum` is the weighted sum of what `add_values()` adds, worked out earlier,
  // as a rule by calling the same code. Only n-best lists call `add_values`.
  template <class AddValues>
  void add_summed(float sum, AddValues&& add_values) {
    if (values_) {
      add_values();
    } else {
      sum_ += sum;
    }
  }

 private:
  const Weights& weights_;
  FeatureValues* values_ = nullptr;
  float sum_ = 0;
};

}  // namespace tartib::features
