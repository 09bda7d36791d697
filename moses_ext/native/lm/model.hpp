// What a search needs of an n-gram language model. Scores are log10, as in ARPA files.
#pragma once

#include <memory>
#include <string_view>

#include "text/vocabulary.hpp"
#include "text/words.hpp"

namespace tartib::lm {

// The longest suffix of the history that can still affect a score: KenLM's minimised state, as one integer.
using State = uint32_t;
constexpr State kNoHistory = 0;
constexpr WordId kUnknownWord = 0;
constexpr float kLn10 = 2.30258509f;

// For one thread. Its states mean nothing to another scorer.
class Scorer {
 public:
  virtual ~Scorer() = default;

  virtual State sentence_start() = 0;
  // log10 p(word | state), moving `state` past the word.
  virtual float advance(State& state, WordId word) = 0;
  // The bytes that it holds for the states it has handed out.
  virtual size_t memory() const { return 0; }
};

struct SentenceScore {
  double log_probability = 0;  // of the words and </s>
  double unknown_log_probability = 0;
  uint64_t words = 0, unknown_words = 0;
};

class Model {
 public:
  virtual ~Model() = default;

  virtual int order() const = 0;
  virtual size_t vocabulary_size() const = 0;
  // `word` is spelled as by protect().
  virtual WordId id(std::string_view word) const = 0;
  // The model must outlive it.
  virtual std::unique_ptr<Scorer> scorer() const = 0;

  SentenceScore score(std::string_view sentence) const;
};

// Our own models spell `<num>` as protect() does, and those of other tools as it was typed. `find` looks up
// one spelling. A typed `<s>` is an ordinary word, and never the model's sentence boundary.
template <class Find>
WordId find_either_spelling(std::string_view word, const Find& find) {
  const WordId found = find(word);
  if (found != kUnknownWord || word.find("&#x") == word.npos) return found;
  const std::string typed = restore(word);
  return typed == "<s>" || typed == "</s>" ? kUnknownWord : find(typed);
}

}  // namespace tartib::lm
