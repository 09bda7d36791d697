#include "features/feature_set.hpp"

namespace tartib::features {
namespace {

size_t aligned(size_t bytes) { return (bytes + alignof(void*) - 1) / alignof(void*) * alignof(void*); }

}  // namespace

FeatureSet::FeatureSet(const std::vector<Factory>& factories, const Weights& weights) : weights_(weights) {
  for (const auto& [make, hooks] : factories) {
    Feature* feature = all_.emplace_back(make(weights)).get();
    feature->data_offset_ = data_size_;
    feature->state_offset_ = state_size_;
    data_size_ += aligned(feature->data_size());
    state_size_ += aligned(feature->state_size());
    if (hooks.score_phrase) phrase_.push_back(feature);
    if (hooks.estimate) estimating_.push_back(feature);
    if (hooks.prepare) preparing_.push_back(feature);
    if (hooks.score_in_sentence) in_sentence_.push_back(feature);
    if (hooks.score_span) span_.push_back(feature);
    if (hooks.extend) (feature->only_lowers() ? lowering_ : extending_).push_back(feature);
    if (hooks.recombine) recombining_.push_back(feature);
  }
}

size_t FeatureSet::remembered_bytes() const {
  size_t bytes = 0;
  for (const auto& feature : all_) bytes += feature->remembered_bytes();
  return bytes;
}

Option FeatureSet::estimate(const PhrasePair& pair, Arena& arena) {
  Option option{&pair.target, arena.allocate<std::byte>(data_size_), 0, 0, 0, 0};
  Scores scores(weights_), guess(weights_);
  for (Feature* feature : phrase_) feature->score_phrase(pair, scores);
  for (Feature* feature : estimating_) feature->estimate(pair, option, arena, guess);
  option.score = scores.sum();
  option.estimate = scores.sum() + guess.sum();
  return option;
}

void FeatureSet::prepare(const PhrasePair& pair, Option& option, Arena& arena) {
  for (Feature* feature : preparing_) feature->prepare(pair, option, arena);
}

std::byte* FeatureSet::start(const Source& source, Arena& arena) {
  source_ = &source;
  std::byte* state = new_state(arena);
  for (const auto& feature : all_) {
    feature->source_ = &source;
    feature->start(state + feature->state_offset_);
  }
  return state;
}

void FeatureSet::place(Range range, Option& option) {
  Scores scores(weights_);
  for (Feature* feature : in_sentence_) {
    feature->score_in_sentence(pair_at(range, option), range, option, scores);
  }
  option.score += scores.sum();
  option.estimate += scores.sum();
}

void FeatureSet::replay(const Step& step, FeatureValues& values) {
  values.dense.resize(weights_.dense.size());
  Scores scores(weights_, values);
  const PhrasePair pair = pair_at(step.range, step.option);
  for (Feature* feature : phrase_) feature->score_phrase(pair, scores);
  for (Feature* feature : in_sentence_) feature->score_in_sentence(pair, step.range, step.option, scores);
  score_span(step.progress, step.range, scores);
  extend(step, scores);
  recombine(step, 0);
}

}  // namespace tartib::features
