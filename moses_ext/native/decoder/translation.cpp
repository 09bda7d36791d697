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

// Scores a derivation again, a phrase at a time, feature by feature.
class Replay {
 public:
  Replay(const Model& model, std::vector<LmScorer>& language_models, const Sentence& sentence)
      : model_(model), language_models_(language_models), sentence_(sentence) {
    for (LmScorer& scorer : language_models) lm_states_.push_back(scorer.words().sentence_start());
  }

  // Adds to `values` what placing the next phrase adds.
  void place(const Hypothesis& step, bool is_last, FeatureValues& values) {
    values_ = &values;
    values.dense.resize(model_.weights.size());
    add_phrase_scores(step);
    add_lm_scores(*step.option, is_last);
    add_reordering_scores(step);
    last_ = step.option;
  }

 private:
  void add(std::optional<int> feature, float value) {
    if (feature) values_->dense[*feature] += value;
  }

  void add_phrase_scores(const Hypothesis& step) {
    const TargetPhrase& target = *step.option->target;
    for (size_t i = 0; i < target.scores.size(); ++i) add(target.table->first + i, target.scores[i]);
    for (const auto& [place, value] : target.values) add(place, value);
    target.for_each_sparse([&](const std::string& name, float value) { values_->sparse[name] += value; });
    add(model_.phrase_penalty, 1);
    add(model_.word_penalty, -static_cast<float>(target.tokens.size()));
    add(model_.unknown_word_penalty, target.table ? 0 : kLowestScore);
    add(model_.distortion, -std::abs(step.range.start - step.previous->range.end));
  }

  void add_lm_scores(const Option& option, bool is_last) {
    for (size_t index = 0; index < language_models_.size(); ++index) {
      const LanguageModelFeature& feature = model_.language_models[index];
      const Span words(option.lm_words + index * option.length, option.length);
      add(feature.first,
          kLn10 * language_models_[index].score(lm_states_[index], words.data(), option.length, is_last));
      for (const LmWord& word : words) {
        if (feature.counts_unknown && word.id == lm::kUnknownWord) add(feature.first + 1, 1);
      }
    }
  }

  void add_reordering_scores(const Hypothesis& step) {
    // Where the search came from may not be the step placed last, but it was in the same state.
    const Hypothesis& before = *step.previous;
    if (model_.preordering) {
      sentence_.precedence.for_each_regret(
          step.range, before.coverage, static_cast<int>(sentence_.words.size()),
          [&](Precedence::Regret regret) { add(*model_.preordering + regret.score, regret.value); });
    }
    const Orientation relative = orientation(before.range, step.range);
    const Orientation backward[] = {relative, orientation(BlockStack::top_of(before.blocks), step.range)};
    const Orientation forward[] = {relative,
                                   forward_block_orientation(before.range, step.range, before.coverage)};
    for (size_t index = 0; index < model_.reorderings.size(); ++index) {
      const ReorderingFeature& feature = model_.reorderings[index];
      const auto pay = [&](const Option& payer, int column) {
        if (const float* scores = payer.reordering_scores[index]) add(feature.first + column, scores[column]);
      };
      if (feature.backward) pay(*step.option, (*feature.backward)[backward[feature.reference]]);
      if (feature.forward && last_) pay(*last_, (*feature.forward)[forward[feature.reference]]);
    }
  }

  const Model& model_;
  std::vector<LmScorer>& language_models_;
  const Sentence& sentence_;
  std::vector<lm::State> lm_states_;
  const Option* last_ = nullptr;
  FeatureValues* values_ = nullptr;
};

void weigh(const Model& model, FeatureValues& values) {
  values.dense.resize(model.weights.size());
  double score = 0;
  for (size_t i = 0; i < model.weights.size(); ++i) score += double{model.weights[i]} * values.dense[i];
  for (const auto& [name, value] : values.sparse) score += double{model.weight(name)} * value;
  values.score = static_cast<float>(score);
}

}  // namespace

std::string text_of(const Derivation& derivation, Span<int> factors) {
  std::string text;
  for (const Hypothesis* step : derivation) append_words(*step->option->target, factors, text);
  return text;
}

Translation make_translation(const Model& model, std::vector<LmScorer>& language_models,
                             const Sentence& sentence, const Derivation& derivation, Span<int> factors,
                             Detail detail) {
  Translation translation{text_of(derivation, factors), {}, {}};
  Replay whole(model, language_models, sentence), by_phrase = whole;
  Range last{0, 0};
  for (const Hypothesis* step : derivation) {
    whole.place(*step, step == derivation.back(), translation.values);
    if (detail == Detail::kNoPhrases) continue;
    const TargetPhrase& target = *step->option->target;
    TranslatedPhrase phrase{step->range.start,
                            step->range.end,
                            orientation(last, step->range),
                            "",
                            {target.factors.begin(), target.factors.end()},
                            std::string(target.links),
                            !target.table,
                            {}};
    append_words(target, target.factors, phrase.text);
    if (detail == Detail::kPhraseValues) {
      by_phrase.place(*step, step == derivation.back(), phrase.values);
      weigh(model, phrase.values);
    }
    translation.phrases.push_back(std::move(phrase));
    last = step->range;
  }
  weigh(model, translation.values);
  return translation;
}

}  // namespace tartib::decoder
