// The features of a model for one thread: it lays out their data and states, and calls each hook on those
// that have it, in the order of the model.
#pragma once

#include <memory>
#include <vector>

#include "features/factory.hpp"

namespace tartib::features {

class FeatureSet {
 public:
  // Both must outlive it.
  FeatureSet(const std::vector<Factory>& factories, const Weights& weights);

  const Weights& weights() const { return weights_; }
  size_t remembered_bytes() const;

  // Enough of an option to rank it for a table's limit. It points to the pair's target, and into `arena`.
  Option estimate(const PhrasePair& pair, Arena& arena);
  // Makes the result of `estimate` whole.
  void prepare(const PhrasePair& pair, Option& option, Arena& arena);

  // Begins a sentence, which must outlive its search. Returns the states of the empty hypothesis.
  std::byte* start(const Source& source, Arena& arena);
  const Source& source() const { return *source_; }
  // Adds to a copy of an option what it scores at `range` of the sentence.
  void place(Range range, Option& option);

  // Returns the features' guess at what the rest of the sentence will add.
  float score_span(const Progress& progress, Range range, Scores& scores) {
    float future = 0;
    for (Feature* feature : span_) future += feature->score_span(progress, range, scores);
    return future;
  }

  // Room for the states after a step.
  std::byte* new_state(Arena& arena) const { return arena.allocate<std::byte>(state_size_); }
  // Stops early, with false, once `is_lost(scores.sum())` and the remaining features can only lower that.
  template <class IsLost>
  bool extend(const Step& step, Scores& scores, IsLost&& is_lost) {
    for (Feature* feature : extending_) feature->extend(step, scores);
    for (Feature* feature : lowering_) {
      if (is_lost(scores.sum())) return false;
      feature->extend(step, scores);
    }
    return true;
  }
  void extend(const Step& step, Scores& scores) {
    extend(step, scores, [](float) { return false; });
  }
  uint64_t recombine(const Step& step, uint64_t hash) {
    for (Feature* feature : recombining_) hash = feature->recombine(step, hash);
    return hash;
  }

  // Adds all the values of a step, and writes the states after it.
  void replay(const Step& step, FeatureValues& values);

 private:
  PhrasePair pair_at(Range range, const Option& option) const {
    return {Span(source_->words).subspan(range.start, range.size()), *option.target};
  }

  const Weights& weights_;
  const Source* source_ = nullptr;
  size_t data_size_ = 0, state_size_ = 0;
  std::vector<std::unique_ptr<Feature>> all_;
  std::vector<Feature*> phrase_, estimating_, preparing_, in_sentence_, span_, extending_, lowering_,
      recombining_;
};

}  // namespace tartib::features
