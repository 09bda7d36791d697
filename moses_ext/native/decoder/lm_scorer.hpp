// A language model as the search uses it: whole phrases in context, with recent look-ups remembered.
#pragma once

#include <vector>

#include "decoder/option.hpp"

namespace tartib::decoder {

// For one thread.
class LmScorer {
 public:
  LmScorer(const lm::Model& model, float weight)
      : model_(model), scale_(weight * kLn10), memo_(size_t{1} << kMemoBits, {0, {kNoWord, 0, 0}}) {}

  lm::State sentence_start() const { return model_.sentence_start(); }

  // The weighted score of a phrase after `state`, which moves past it.
  float score(lm::State& state, const LmWord* words, uint32_t length, bool ends_sentence) {
    if (length == 0) return 0;  // as in Moses, not even the end of the sentence is scored
    float total = 0;
    for (const LmWord* word = words; word < words + length; ++word) {
      total += advance(state, word->id);
      if (state == word->state) {
        total += word->rest;
        state = words[length - 1].state;
        break;
      }
    }
    if (ends_sentence) total += advance(state, lm::kSentenceEnd);
    return scale_ * total;
  }

 private:
  // Hypotheses share few states, and a sentence has few words; this many look-ups stay in the L2 cache.
  static constexpr unsigned kMemoBits = 14;

  struct Memo {
    lm::State state;
    lm::Arc arc;
  };

  float advance(lm::State& state, WordId word) {
    Memo& memo = memo_[(uint64_t{state} << 32 | word) * 0x9E3779B97F4A7C15ULL >> (64 - kMemoBits)];
    if (memo.state != state || memo.arc.word != word) {
      memo = {state, {word, 0, state}};
      memo.arc.log_probability = model_.advance(memo.arc.next, word);
    }
    state = memo.arc.next;
    return memo.arc.log_probability;
  }

  const lm::Model& model_;
  float scale_;
  std::vector<Memo> memo_;
};

}  // namespace tartib::decoder
