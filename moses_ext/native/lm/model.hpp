// A back-off n-gram language model, held as an automaton in a mapped file.
//
// A state is the longest suffix of the history that can still affect a score, so it is KenLM's minimised
// state in one integer. Each state has a small hash table of the words that extend it, and a back-off
// link to its longest suffix. Scores are log10, as in ARPA files.
#pragma once

#include <string>

#include "base/binary.hpp"
#include "text/lines.hpp"
#include "text/vocabulary.hpp"

namespace tartib::lm {

constexpr BinaryFormat kFormat{"Tartib language model", 1};

using State = uint32_t;
constexpr State kNoHistory = 0;
constexpr WordId kUnknownWord = 0, kSentenceStart = 1, kSentenceEnd = 2;

struct Arc {
  WordId word;  // kNoWord in an empty slot
  float log_probability;
  State next;
};

struct StateRecord {
  uint32_t first_arc;  // its arcs end where the next state's begin
  float backoff;
  State suffix;
};

// Among a state's `slots` arcs, the one for `word` or the empty slot where it belongs, or else nullptr.
template <class ArcPointer>
ArcPointer probe(ArcPointer arcs, uint32_t slots, WordId word) {
  auto slot = static_cast<uint32_t>(uint64_t{word * 0x9E3779B1u} * slots >> 32);
  for (uint32_t left = slots; left > 0; --left) {
    if (arcs[slot].word == word || arcs[slot].word == kNoWord) return arcs + slot;
    if (++slot == slots) slot = 0;
  }
  return nullptr;
}

// Writes the file that Model maps.
void compile_arpa(LineReader lines, const Sink& sink);

class Model {
 public:
  explicit Model(const std::string& path);

  int order() const { return order_; }
  WordId id(std::string_view word) const {
    const WordId found = vocabulary_.find(word);
    return found == kNoWord ? kUnknownWord : found;
  }
  State sentence_start() const { return arcs_[kSentenceStart].next; }

  // log10 p(word | state), moving `state` past the word.
  float advance(State& state, WordId word) const {
    float backoff = 0;
    const Arc* arc = nullptr;
    for (; state != kNoHistory && !(arc = find(state, word)); state = states_[state].suffix) {
      backoff += states_[state].backoff;
    }
    if (!arc) arc = &arcs_[word];
    state = arc->next;
    return backoff + arc->log_probability;
  }

  struct SentenceScore {
    double log_probability = 0;  // of the words and </s>
    double unknown_log_probability = 0;
    uint64_t words = 0, unknown_words = 0;
  };
  SentenceScore score(std::string_view sentence) const;

 private:
  const Arc* find(State state, WordId word) const {
    const uint32_t first = states_[state].first_arc;
    const Arc* arc = probe(arcs_.data() + first, states_[state + 1].first_arc - first, word);
    return arc && arc->word == word ? arc : nullptr;
  }

  BinaryReader file_;
  int order_;
  VocabularyView vocabulary_;
  Span<StateRecord> states_;
  Span<Arc> arcs_;  // those of kNoHistory come first, indexed by word
};

}  // namespace tartib::lm
