// The language models of the syntactic systems: that of the treebank, and perhaps one of other text.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "lm/model.hpp"

namespace tartib::ordering {

using LanguageModels = std::vector<std::shared_ptr<lm::Model>>;

// Their mean. A model that lacks a word gives it nothing, unless all do. For one thread.
class Mixture {
 public:
  static constexpr size_t kMostModels = 2;
  using Word = std::array<WordId, kMostModels>;
  using State = std::array<lm::State, kMostModels>;
  // Logarithms to base 10.
  struct Score {
    float mean;
    std::array<float, kMostModels> parts;
  };

  explicit Mixture(const LanguageModels& models) : models_(models) {
    for (const auto& model : models) scorers_.push_back(model->scorer());
  }

  bool empty() const { return models_.empty(); }
  Word word(std::string_view form) const {
    Word ids{};
    for (size_t i = 0; i < models_.size(); ++i) ids[i] = models_[i]->id(form);
    return ids;
  }
  State sentence_start() {
    State state{};
    for (size_t i = 0; i < scorers_.size(); ++i) state[i] = scorers_[i]->sentence_start();
    return state;
  }

  Score advance(State& state, Word word) {
    Score score{};
    float sum = 0;
    for (size_t i = 0; i < scorers_.size(); ++i) {
      score.parts[i] = scorers_[i]->advance(state[i], word[i]);
      if (word[i] != lm::kUnknownWord || word == Word{}) sum += std::exp(lm::kLn10 * score.parts[i]);
    }
    if (!empty()) score.mean = std::log(sum / scorers_.size() + 1e-30f) / lm::kLn10;
    return score;
  }
  Score unigram(Word word) {
    State none{};
    return advance(none, word);
  }

 private:
  const LanguageModels& models_;
  std::vector<std::unique_ptr<lm::Scorer>> scorers_;
};

}  // namespace tartib::ordering
