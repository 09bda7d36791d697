#include "features/language_models.hpp"

#include <algorithm>
#include <utility>

namespace tartib::features {

LanguageModels::LanguageModels(const Place& place, const std::vector<LanguageModel>& models)
    : Feature(place) {
  for (const LanguageModel& each : models) models_.push_back({each, LmScorer(*each.model)});
}

void LanguageModels::score_phrase(const PhrasePair& pair, Scores& scores) {
  for (const Model& each : models_) {
    if ((!each.counts_unknown && each.unknown_offset == 0) || !pair.target.has(each.factor)) continue;
    for (int i = 0; i < pair.target.size(); ++i) {
      if (each.model->id(pair.target.word(i, each.factor)) != lm::kUnknownWord) continue;
      scores.add(each.first, each.unknown_offset, lm::kLn10);
      if (each.counts_unknown) scores.add(each.first + 1, 1);
    }
  }
}

// Scores the phrase with no history. Midway along a decoding path, it may still lack a model's factor.
void LanguageModels::estimate(const PhrasePair& pair, Option& option, Arena& arena, Scores& scores) {
  const uint32_t length = pair.target.size();
  LmWord* words = arena.allocate<LmWord>(length * models_.size());
  *data<Words>(option) = {words, length};
  for (const Model& each : models_) {
    lm::State state = lm::kNoHistory;
    for (uint32_t i = 0; i < length; ++i) {
      const WordId word = each.model->id(pair.target.word(i, each.factor));
      const float log_probability = each.scorer.words().advance(state, word);
      words[i] = {word, state, log_probability};
    }
    float rest = 0;
    for (uint32_t i = length; i-- > 0;) rest += std::exchange(words[i].rest, rest);
    if (pair.target.has(each.factor)) scores.add(each.first, rest, lm::kLn10);
    words += length;
  }
}

void LanguageModels::start(void* state) {
  auto* states = static_cast<lm::State*>(state);
  for (const Model& each : models_) *states++ = each.scorer.words().sentence_start();
}

void LanguageModels::extend(const Step& step, Scores& scores) {
  auto [words, length] = *data<Words>(step.option);
  const lm::State* old_states = before<lm::State>(step);
  lm::State* new_states = after<lm::State>(step);
  for (Model& each : models_) {
    lm::State state = *old_states++;
    scores.add(each.first, each.scorer.score(state, words, length, step.completes), lm::kLn10);
    *new_states++ = state;
    words += length;
  }
}

uint64_t LanguageModels::recombine(const Step& step, uint64_t hash) {
  for (const lm::State state : Span(after<lm::State>(step), models_.size())) hash = hash_combine(hash, state);
  return hash;
}

bool LanguageModels::only_lowers() const {
  return std::all_of(models_.begin(), models_.end(),
                     [&](const Model& each) { return weights_.dense[each.first] >= 0; });
}

size_t LanguageModels::remembered_bytes() const {
  size_t bytes = 0;
  for (const Model& each : models_) bytes += each.scorer.words().memory();
  return bytes;
}

}  // namespace tartib::features
