// A target dependency tree, with what the templates need to score its next arc without walking it.
#pragma once

#include "base/coverage.hpp"
#include "synthesis/options.hpp"

namespace tartib::synthesis {

enum Side { kLeft, kRight };
inline Side opposite(Side side) { return side == kLeft ? kRight : kLeft; }

// Those of the head on one side.
struct Dependents {
  Token outermost;
  Symbol inner_tag = 0;  // of the one before it
  int count = 0;
};

// A word as one language model scores it after the words before it in the hypothesis.
struct LmWord {
  WordId id;
  lm::State state;  // after the word
  float log_probability;
};

struct Hypothesis;

// Two hypotheses side by side, with an arc between their heads.
struct Join {
  const Hypothesis* parts[2];  // in target order
  Side head_side;

  const Hypothesis& left() const { return *parts[kLeft]; }
  const Hypothesis& right() const { return *parts[kRight]; }
  const Hypothesis& head() const { return *parts[head_side]; }
  const Hypothesis& modifier() const { return *parts[opposite(head_side)]; }
};

// The words of one option are joined like any others, so a leaf of the search has parts too.
struct Hypothesis {
  Join join;  // of null parts for one word
  Span<Token> words;
  const LmWord* lm_words;  // all the words for the first model, then for the second
  int head;
  Dependents dependents[2];
  const Option *first, *last, *head_option;  // that its first, last and head words come from
  int leaves;

  Coverage coverage;  // unset within an option
  int start, end, covered;

  float score;
  float completion;  // what it gains once its head can take no more dependents
  float gain;        // towards the reference, in training

  int size() const { return words.size(); }
  bool is_word() const { return !join.parts[kLeft]; }
  Token head_word() const { return words[head]; }
  // Empty beyond the ends.
  Token at(int position) const { return 0 <= position && position < size() ? words[position] : Token{}; }
  uint64_t text_hash() const {
    uint64_t hash = 0;
    for (const Token token : words) hash = hash_combine(hash, token.word);
    return hash;
  }
  // The same for hypotheses with the same words, head and coverage.
  uint64_t signature() const { return hash_combine(hash_combine(text_hash(), coverage.hash()), head); }
};

// A tree over options: what is left of a hypothesis when the order of its joins is forgotten.
struct Derivation {
  std::vector<const Option*> leaves;  // in target order
  std::vector<int> heads;             // the leaf that each depends on, or dependency::kRoot

  Derivation() = default;
  explicit Derivation(const Hypothesis& hypothesis);

  // The words, separated by spaces.
  std::string text() const;
};

}  // namespace tartib::synthesis
