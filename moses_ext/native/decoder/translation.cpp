#include "decoder/translation.hpp"

#include <cstdlib>
#include <utility>

namespace tartib::decoder {
namespace {

void append_words(const TargetPhrase& target, Span<int> factors, std::string& text) {
  for (size_t position = 0; position < target.tokens.size(); ++position) {
    const char* separator = text.empty() ? "" : " ";
    for (int factor : factors) {
      const std::string_view word = target.word(position, factor);
      if (!word.empty()) text.append(std::exchange(separator, "|")).append(word);
    }
  }
}

void add_phrase_scores(const Model& model, const Derivation& derivation, std::vector<float>& values) {
  const auto add = [&](std::optional<int> feature, float value) {
    if (feature) values[*feature] += value;
  };
  int position = 0;
  for (const Hypothesis* step : derivation) {
    const TargetPhrase& target = *step->option->target;
    for (size_t i = 0; i < target.scores.size(); ++i) values[target.first_score + i] += target.scores[i];
    add(model.phrase_penalty, 1);
    add(model.word_penalty, -static_cast<float>(target.tokens.size()));
    add(model.unknown_word_penalty, target.unknown ? kLowestScore : 0);
    add(model.distortion, -std::abs(step->range.start - position));
    position = step->range.end;
  }
}

void add_lm_scores(const Model& model, const Derivation& derivation, std::vector<float>& values) {
  for (size_t index = 0; index < model.language_models.size(); ++index) {
    const LanguageModelFeature& feature = model.language_models[index];
    lm::State state = feature.model->sentence_start();
    double total = 0;
    for (const Hypothesis* step : derivation) {
      const Option& option = *step->option;
      for (const LmWord& word : Span(option.lm_words + index * option.length, option.length)) {
        total += feature.model->advance(state, word.id);
        if (feature.counts_unknown && word.id == lm::kUnknownWord) ++values[feature.first + 1];
      }
      if (step == derivation.back() && option.length > 0)
        total += feature.model->advance(state, lm::kSentenceEnd);
    }
    values[feature.first] = static_cast<float>(total * kLn10);
  }
}

void add_reordering_scores(const Model& model, const Derivation& derivation, std::vector<float>& values) {
  const Hypothesis* last = nullptr;
  for (const Hypothesis* step : derivation) {
    // Where the search came from may not be `last`, but it was in the same state.
    const Hypothesis& before = *step->previous;
    const Orientation relative = orientation(before.range, step->range);
    const Orientation backward[] = {relative, orientation(BlockStack::top_of(before.blocks), step->range)};
    const Orientation forward[] = {relative,
                                   forward_block_orientation(before.range, step->range, before.coverage)};
    for (size_t index = 0; index < model.reorderings.size(); ++index) {
      const ReorderingFeature& feature = model.reorderings[index];
      const auto add = [&](const Hypothesis& payer, int column) {
        if (const float* scores = payer.option->reordering_scores[index])
          values[feature.first + column] += scores[column];
      };
      if (feature.backward) add(*step, (*feature.backward)[backward[feature.reference]]);
      if (feature.forward && last) add(*last, (*feature.forward)[forward[feature.reference]]);
    }
    last = step;
  }
}

}  // namespace

std::string text_of(const Derivation& derivation, Span<int> factors) {
  std::string text;
  for (const Hypothesis* step : derivation) append_words(*step->option->target, factors, text);
  return text;
}

Translation make_translation(const Model& model, const Derivation& derivation, Span<int> factors) {
  Translation translation{text_of(derivation, factors), {}, std::vector<float>(model.weights.size()), 0};
  Range last{0, 0};
  for (const Hypothesis* step : derivation) {
    const TargetPhrase& target = *step->option->target;
    translation.phrases.push_back({step->range.start,
                                   step->range.end,
                                   orientation(last, step->range),
                                   "",
                                   {target.factors.begin(), target.factors.end()},
                                   std::string(target.links),
                                   target.unknown});
    append_words(target, target.factors, translation.phrases.back().text);
    last = step->range;
  }
  add_phrase_scores(model, derivation, translation.features);
  add_lm_scores(model, derivation, translation.features);
  add_reordering_scores(model, derivation, translation.features);
  double score = 0;
  for (size_t i = 0; i < model.weights.size(); ++i)
    score += double{model.weights[i]} * translation.features[i];
  translation.score = static_cast<float>(score);
  return translation;
}

}  // namespace tartib::decoder
