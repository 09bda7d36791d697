// Several back-off language models, to be mixed linearly into one. Their n-grams lie on disk.
#pragma once

#include <vector>

#include "lm/arpa.hpp"
#include "sorting/sorter.hpp"

namespace tartib::lm {

// Not logarithms. The probability is NaN if the model lacks the n-gram.
struct Factors {
  float probability, backoff;
};

// A model gives a word outside its own vocabulary probability 0, so each still sums to 1 over the union.
// Add the texts, then the models, and write it once.
class Mixture {
 public:
  explicit Mixture(const std::string& scratch);

  // Text to fit the weights on.
  void add_text(LineReader text);
  // It must not be iARPA, and must have the suffix of each of its n-grams, as the estimator's models do.
  void add_model(ArpaReader arpa);
  size_t size() const { return of_text_.size(); }

  // For each word and sentence end of the texts, what each model gives it. Words that no model knows are left
  // out.
  std::vector<double> probabilities() const;
  // Each n-gram of any model gets the weighted sum of its probabilities, and each context the back-off weight
  // that makes it sum to 1 again. Returns the numbers of n-grams.
  std::vector<uint64_t> write_arpa(const std::vector<double>& weights, const Sink& sink);

 private:
  void list_text_ngrams(size_t length);
  double probability(size_t model, Span<WordId> ngram) const;
  Factors factors(size_t model, Span<WordId> ngram) const;

  std::string scratch_;
  size_t order_ = 0;
  Vocabulary vocabulary_;
  std::vector<std::vector<WordId>> sentences_;  // of the texts, with <s> and </s>
  Vocabulary text_ngrams_;                      // as the bytes of their words' ids
  std::vector<std::vector<Factors>> of_text_;   // by model, and then by the id in text_ngrams_
  Sorter ngrams_;                               // records of words, a model's number and its Factors
};

}  // namespace tartib::lm
