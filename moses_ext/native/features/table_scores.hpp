// The scores that a phrase pair brings with it. One instance serves all phrase tables, and the guesses.
#pragma once

#include "features/feature.hpp"
#include "text/numbers.hpp"

namespace tartib::features {

struct TableScores : Feature {
  using Feature::Feature;

  void score_phrase(const PhrasePair& pair, Scores& scores) override {
    for (const TargetPhrase* step = &pair.target; step; step = step->later_step) add(*step, scores);
  }

 private:
  static void add(const TargetPhrase& target, Scores& scores) {
    for (size_t i = 0; i < target.scores.size(); ++i) scores.add(target.table->first + i, target.scores[i]);
    for (const auto& [place, value] : target.values) scores.add(place, value);
    for (std::string_view rest = target.sparse_scores, key; !(key = take_word(rest)).empty();) {
      float value = 0;
      parse_number(take_word(rest), value);
      scores.add_sparse(target.table->name, {key}, value);
    }
  }
};

}  // namespace tartib::features
