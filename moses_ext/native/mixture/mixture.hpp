// Several back-off language models over the union of their n-grams, to be mixed linearly into one.
#pragma once

#include <vector>

#include "base/hash_table.hpp"
#include "lm/arpa.hpp"

namespace tartib::lm {

using NgramId = uint32_t;
constexpr NgramId kEmptyNgram = 0, kNoNgram = UINT32_MAX;

// A model gives a word outside its own vocabulary probability 0, so each still sums to 1 over the union.
class Mixture {
 public:
  Mixture();

  void add(ArpaReader arpa);  // not iARPA
  size_t size() const { return models_.size(); }

  // For each word and sentence end, what each model gives it. Words that no model knows are left out.
  std::vector<double> probabilities(LineReader text) const;
  // Each n-gram gets the weighted sum of its probabilities, and each context the back-off weight that
  // makes it sum to 1 again. Returns the numbers of n-grams.
  std::vector<uint64_t> write_arpa(const std::vector<double>& weights, const Sink& sink) const;

 private:
  // Its context and its suffix are in the union too, and have lower ids.
  struct Node {
    NgramId context, suffix;  // without its last word, and without its first
    WordId word;
    int length;
  };
  // Not logarithms. The probability is NaN if the model lacks the n-gram.
  struct Weights {
    float probability, backoff;
  };

  struct Slot {
    NgramId ngram = kNoNgram;

    bool empty() const { return ngram == kNoNgram; }
  };

  // kNoNgram if the union lacks it.
  NgramId find(NgramId context, WordId word) const;
  // Finds the n-gram, or adds it and any suffixes that it lacks.
  NgramId insert(NgramId context, WordId word);
  // p(word | context) in one model, backing off as need be.
  double probability(size_t model, NgramId ngram) const;
  Weights weights_of(size_t model, NgramId ngram) const;
  void append_words(std::string& text, NgramId ngram) const;

  int order_ = 0;
  Vocabulary vocabulary_;
  std::vector<Node> nodes_{Node{kNoNgram, kNoNgram, kNoWord, 0}};
  HashTable<Slot> index_{16};                 // of nodes_, by context and word
  std::vector<std::vector<Weights>> models_;  // each by id, up to its own last n-gram
};

}  // namespace tartib::lm
