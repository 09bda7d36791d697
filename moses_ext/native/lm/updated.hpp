// A large language model, interpolated as it scores with a small one of text that was added after training.
#pragma once

#include <unordered_map>

#include "lm/automaton.hpp"

namespace tartib::lm {

// The words that only the added model has are numbered after those of the trained one.
class UpdatedModel final : public Model {
 public:
  // `share` is the weight of `added`.
  UpdatedModel(std::shared_ptr<Model> trained, std::shared_ptr<Automaton> added, float share);

  int order() const override { return std::max(trained_->order(), added_->order()); }
  size_t vocabulary_size() const override { return trained_->vocabulary_size() + added_->vocabulary_size(); }
  WordId id(std::string_view word) const override;
  std::unique_ptr<Scorer> scorer() const override;

 private:
  class PairScorer;

  std::shared_ptr<Model> trained_;
  std::shared_ptr<Automaton> added_;
  float share_;
  std::unordered_map<WordId, WordId> added_ids_;  // by the ids of this model
};

}  // namespace tartib::lm
