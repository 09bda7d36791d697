// The candidate translations that decoding has found so far, as feature values and BLEU counts.
#pragma once

#include <unordered_set>
#include <utility>

#include "base/span.hpp"
#include "tuning/bleu.hpp"

namespace tartib::tuning {

// One number for each feature: the dense ones, then the sparse ones.
using Weights = std::vector<double>;
using SparseValues = std::vector<std::pair<uint32_t, float>>;  // by index into Weights

// The candidates of one sentence, numbered in order of arrival. Only differences between them matter, so
// dense values are kept relative to those of the first, which saves digits.
class Candidates {
 public:
  Candidates(const std::vector<std::string>& references, size_t dense_count)
      : references_(references), origin_(dense_count) {}

  // Does nothing if an earlier candidate has the same values and counts.
  void add(std::string_view text, Span<float> dense, SparseValues sparse);

  size_t size() const { return counts_.size(); }
  const References& references() const { return references_; }
  const BleuCounts& counts(size_t candidate) const { return counts_[candidate]; }

  // Writes the model score of each candidate. Dense weights of 0 cost nothing.
  void score(const Weights& weights, double* scores) const;

  // Calls visit(feature, value).
  template <class Visit>
  void for_each_value(size_t candidate, Visit&& visit) const {
    for (uint32_t feature = 0; feature < origin_.size(); ++feature) {
      visit(feature, blocks_[candidate / kBlock * origin_.size() + feature][candidate % kBlock]);
    }
    for (size_t i = sparse_starts_[candidate]; i < sparse_starts_[candidate + 1]; ++i) {
      visit(sparse_[i].first, sparse_[i].second);
    }
  }
  // The values of candidate `a` less those of `b`, by rising feature, without zeros.
  SparseValues difference(size_t a, size_t b) const;

 private:
  // One feature of this many candidates fills a cache line, and their scores fit in vector registers.
  static constexpr size_t kBlock = 16;
  struct alignas(64) Block : std::array<float, kBlock> {};

  References references_;
  std::vector<BleuCounts> counts_;
  std::vector<float> origin_;
  std::vector<Block> blocks_;  // each dense feature of the first candidates, then of the next
  SparseValues sparse_;
  std::vector<size_t> sparse_starts_{0};
  std::unordered_set<uint64_t> hashes_;
};

// Of equal scores, the first is the best.
size_t best_of(Span<double> scores);

// Everything but `add` needs at least one candidate for each sentence.
class Pool {
 public:
  Pool(const std::vector<std::vector<std::string>>& references, size_t dense_count);

  // `dense` holds the values of one candidate after another.
  void add(size_t sentence, const std::vector<std::string_view>& texts, const std::vector<float>& dense,
           std::vector<SparseValues> sparse);

  const std::vector<Candidates>& sentences() const { return sentences_; }
  size_t dense_count() const { return dense_count_; }
  size_t size() const;

  // The candidate of each sentence that `weights` score highest.
  std::vector<size_t> choices(const Weights& weights) const;
  BleuCounts counts(const std::vector<size_t>& choices) const;
  double bleu_with(const Weights& weights) const { return bleu(counts(choices(weights))); }

  // Of one translation for each sentence, in the pool or not.
  BleuCounts count(const std::vector<std::string_view>& texts) const;

  // Whether any candidate has a word of its references.
  bool has_matches() const;
  // Whether any sentence has candidates that differ in both their counts and a tuneable feature.
  bool offers_choice(const std::vector<bool>& tuneable) const;

 private:
  std::vector<Candidates> sentences_;
  size_t dense_count_;
};

}  // namespace tartib::tuning
