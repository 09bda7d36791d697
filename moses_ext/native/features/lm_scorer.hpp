// A language model as the search uses it: whole phrases in context, with recent look-ups remembered.
#pragma once

#include <memory>
#include <vector>

#include "lm/model.hpp"

namespace tartib::features {

// A target word as one language model sees it when the phrase stands alone. Once the state in context
// equals `state`, the context no longer matters and the remaining words score `rest`.
struct LmWord {
  WordId id;
  lm::State state;  // after this word
  float rest;
};

// For one thread.
class LmScorer {
 public:
  explicit LmScorer(const lm::Model& model)
      : words_(model.scorer()),
        sentence_end_(model.id("</s>")),
        memo_(size_t{1} << kMemoBits, {0, kNoWord, 0, 0}) {}

  lm::Scorer& words() const { return *words_; }

  // The log10 probability of a phrase after `state`, which moves past it.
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
    return ends_sentence ? total + advance(state, sentence_end_) : total;
  }

  // The same for one word, and for the end of the sentence.
  float advance(lm::State& state, WordId word) {
    Memo& memo = memo_[(uint64_t{state} << 32 | word) * 0x9E3779B97F4A7C15ULL >> (64 - kMemoBits)];
    if (memo.state != state || memo.word != word) {
      memo = {state, word, state, 0};
      memo.log_probability = words_->advance(memo.next, word);
    }
    state = memo.next;
    return memo.log_probability;
  }
  float end_sentence(lm::State state) { return advance(state, sentence_end_); }

 private:
  // Hypotheses share few states, and a sentence has few words; this many look-ups stay in the L2 cache.
  static constexpr unsigned kMemoBits = 14;

  struct Memo {
    lm::State state;
    WordId word;
    lm::State next;
    float log_probability;
  };

  std::unique_ptr<lm::Scorer> words_;
  WordId sentence_end_;
  std::vector<Memo> memo_;
};

}  // namespace tartib::features
