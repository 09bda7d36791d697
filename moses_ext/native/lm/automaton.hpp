// A back-off n-gram language model, held as an automaton in a mapped file.
// Each state has a small hash table of the words that extend it, and a back-off link to its longest suffix.
#pragma once

#include <string>

#include "base/binary.hpp"
#include "lm/model.hpp"
#include "text/lines.hpp"
#include "text/vocabulary.hpp"

namespace tartib::lm {

constexpr BinaryFormat kFormat{"Tartib language model", 1};

constexpr WordId kSentenceStart = 1, kSentenceEnd = 2;
constexpr int kMaxOrder = 255;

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

// Moves `state` on by the word, backing off as need be, and returns the word's log10 probability.
inline float follow(Span<StateRecord> states, Span<Arc> arcs, State& state, WordId word) {
  float backoff = 0;
  for (; state != kNoHistory; state = states[state].suffix) {
    const uint32_t first = states[state].first_arc;
    const Arc* arc = probe(arcs.data() + first, states[state + 1].first_arc - first, word);
    if (arc && arc->word == word) {
      state = arc->next;
      return backoff + arc->log_probability;
    }
    backoff += states[state].backoff;
  }
  state = arcs[word].next;
  return backoff + arcs[word].log_probability;
}

// Writes the file that Automaton maps. It sorts in the folder `scratch`.
void compile_arpa(LineReader lines, const std::string& scratch, const Sink& sink, bool needs_end = true);

class Automaton final : public Model {
 public:
  // `trusted` is as for BinaryReader.
  Automaton(const std::string& path, bool trusted);

  int order() const override { return order_; }
  size_t vocabulary_size() const override { return vocabulary_.size(); }
  WordId id(std::string_view word) const override;
  std::unique_ptr<Scorer> scorer() const override;
  std::string_view word(WordId id) const { return vocabulary_[id]; }

 private:
  bool is_sound() const;

  BinaryReader file_;
  int order_;
  VocabularyView vocabulary_;
  Span<StateRecord> states_;
  Span<Arc> arcs_;  // those of kNoHistory come first, indexed by word
};

}  // namespace tartib::lm
