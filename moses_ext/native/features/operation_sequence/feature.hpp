// Moses' OpSequenceModel: an n-gram model of a translation's operations, and four counts of them.
#pragma once

#include <memory>
#include <vector>

#include "features/feature.hpp"
#include "features/lm_scorer.hpp"
#include "features/operation_sequence/operations.hpp"

namespace tartib::features::operation_sequence {

class OperationSequence : public Feature {
 public:
  OperationSequence(const Place& place, const std::shared_ptr<lm::Model>& model, int input_factor,
                    int output_factor, bool has_counts);

  void estimate(const PhrasePair& pair, Option& option, Arena& arena, Scores& scores) override;
  void start(void* state) override;
  void extend(const Step& step, Scores& scores) override;
  uint64_t recombine(const Step& step, uint64_t hash) override;

  size_t data_size() const override { return sizeof(Span<Operation>); }
  size_t state_size() const override { return sizeof(State); }
  size_t remembered_bytes() const override { return scorer_.words().memory(); }

 private:
  // A LexicalOperation, as a word of the model.
  struct Operation {
    Kind kind;
    int source;
    WordId id;
  };
  // The gaps are not here, as the coverage gives them.
  struct State {
    int position;
    lm::State history;
  };

  // Of a phrase that begins at `start`, from where cursor_ is.
  void score(Span<Operation> operations, int start, lm::State& history, Scores& scores);
  float score_move(const Move& move, lm::State& history);

  const lm::Model& model_;
  const int input_factor_, output_factor_;
  const bool has_counts_;
  LmScorer scorer_;
  const WordId insert_gap_, jump_forward_;
  std::vector<WordId> jumps_back_;
  Cursor cursor_;
};

}  // namespace tartib::features::operation_sequence
