#include "decoder/translation.hpp"

#include <algorithm>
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

void weigh(const features::Weights& weights, FeatureValues& values) {
  values.dense.resize(weights.dense.size());
  double score = 0;
  for (size_t i = 0; i < weights.dense.size(); ++i) score += double{weights.dense[i]} * values.dense[i];
  for (const auto& [name, value] : values.sparse) score += double{weights.of_sparse(name)} * value;
  values.score = static_cast<float>(score);
}

std::string input_path(Derivation derivation) {
  std::sort(derivation.begin(), derivation.end(),
            [](auto a, auto b) { return a->range.start < b->range.start; });
  std::string text;
  for (const Hypothesis* step : derivation) {
    for (const SourceWord& word : step->option->target->stand_in) {
      for (const std::string& factor : word) {
        if (!factor.empty()) text.append(&factor == &word[0] ? " " : "|").append(factor);
      }
    }
  }
  return text.erase(0, 1);
}

}  // namespace

std::string text_of(const Derivation& derivation, Span<int> factors) {
  std::string text;
  for (const Hypothesis* step : derivation) append_words(*step->option->target, factors, text);
  return text;
}

TranslatedPhrase make_phrase(const TargetPhrase& target, Range range, Range previous) {
  TranslatedPhrase phrase{range.start,
                          range.end,
                          features::orientation(previous, range),
                          "",
                          {target.factors.begin(), target.factors.end()},
                          std::string(target.links),
                          !target.table,
                          {}};
  append_words(target, target.factors, phrase.text);
  return phrase;
}

Translation make_translation(features::FeatureSet& features, const Derivation& derivation, Span<int> factors,
                             Detail detail, Arena& scratch) {
  Translation translation{text_of(derivation, factors), {}, {}};
  scratch.reset();
  // The search reached each step from some hypothesis with the same progress and an equal state, which need
  // not be the step before it here. So the states are worked out anew.
  const std::byte* before = derivation.empty() ? nullptr : derivation[0]->previous->state;
  Range previous{0, 0};
  for (const Hypothesis* placed : derivation) {
    const features::Step step{*placed->previous->progress, placed->range, *placed->option,
                              placed == derivation.back(), before,        features.new_state(scratch)};
    features.replay(step, translation.values);
    if (detail != Detail::kNoPhrases) {
      translation.phrases.push_back(make_phrase(*step.option.target, step.range, previous));
    }
    if (detail == Detail::kPhraseValues) {
      features.replay(step, translation.phrases.back().values);
      weigh(features.weights(), translation.phrases.back().values);
    }
    before = step.after;
    previous = step.range;
  }
  weigh(features.weights(), translation.values);
  if (features.source().is_lattice()) translation.input_path = input_path(derivation);
  return translation;
}

Translation make_proposal(const std::string& text, const std::string& links, int length, size_t dense_count) {
  const TranslatedPhrase phrase{0, length, features::kMonotone, text, {0}, links, false, {}};
  return {text, {phrase}, {std::vector<float>(dense_count), {}, 0}, true};
}

void rescore(std::vector<Translation>& list, int first, Span<float> weights, Span<float> values) {
  const float* value = values.begin();
  for (Translation& translation : list) {
    for (size_t i = 0; i < weights.size(); ++i, ++value) {
      translation.values.dense.at(first + i) = *value;
      translation.values.score += weights[i] * *value;
    }
  }
  std::stable_sort(list.begin(), list.end(), [](const Translation& a, const Translation& b) {
    return a.values.score > b.values.score;
  });
}

}  // namespace tartib::decoder
