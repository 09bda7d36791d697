// Moses' counts of phrases, words and unknown words.
#pragma once

#include "features/feature.hpp"

namespace tartib::features {

struct PhrasePenalty : Feature {
  using Feature::Feature;
  void score_phrase(const PhrasePair&, Scores& scores) override { scores.add(first_, 1); }
};

struct WordPenalty : Feature {
  using Feature::Feature;
  void score_phrase(const PhrasePair& pair, Scores& scores) override {
    scores.add(first_, -pair.target.size());
  }
};

struct UnknownWordPenalty : Feature {
  using Feature::Feature;
  void score_phrase(const PhrasePair& pair, Scores& scores) override {
    if (!pair.target.table) scores.add(first_, tables::kLowestScore);
  }
};

}  // namespace tartib::features
