// Interpolated modified Kneser-Ney (Chen and Goodman 1998), on disk, after Heafield et al. (2013).
//
// Three sorts each bring together what the next step needs:
//   by suffix    n-grams that end alike, for the adjusted counts     counting.cpp
//   by context   the words that follow a context, for probabilities  interpolation.cpp
//   by entry     an n-gram's probability and its back-off weight     writing.cpp
// All keys list their words backwards, so that what an n-gram backs off to is a prefix of its key.
#pragma once

#include <array>
#include <vector>

#include "kneser_ney/records.hpp"
#include "sorting/job.hpp"
#include "text/corpus.hpp"

namespace tartib::kneser_ney {

constexpr int kMaxOrder = 16;

// Of the n-grams of one order.
struct Counts {
  uint64_t ngrams = 0;                  // after pruning, which the other counts know nothing of
  std::array<uint64_t, 4> of_counts{};  // how many have an adjusted count of 1, 2, 3 and 4

  void add(uint64_t count, bool is_pruned) {
    ngrams += !is_pruned;
    if (count <= of_counts.size()) ++of_counts[count - 1];
  }
  void operator+=(const Counts& other) {
    ngrams += other.ngrams;
    for (size_t i = 0; i < of_counts.size(); ++i) of_counts[i] += other.of_counts[i];
  }
};

// Taken off adjusted counts of 1, of 2, and of 3 or more.
using Discounts = std::array<double, 3>;

// The first step, for the `part`th of `parts` equal shares of each corpus' sentences. Any number of processes
// may each take a part, and Estimator then takes the union of their records.
SortedRecords count_ngrams(const std::vector<const Corpus*>& corpora, int order, size_t part, size_t parts,
                           const Job& job);

// Vectors with an element for each order begin with the unigrams'.
class Estimator {
 public:
  // `counted` are the n-grams of the corpora, taken as one text. One that occurs no more often than its
  // order's threshold is pruned, and its probability goes to the back-off weight. There is a threshold for
  // each order. The first is 0 and they never fall, so an n-gram that stays keeps its context and its suffix.
  Estimator(const std::vector<const Corpus*>& corpora, const SortedRecords& counted,
            const std::vector<uint64_t>& thresholds, const Job& job);

  const std::vector<Counts>& counts() const { return counts_; }
  void write_arpa(const std::vector<Discounts>& discounts, const Sink& sink) const;

 private:
  void adjust_counts(const SortedRecords& by_suffix, const std::vector<uint64_t>& thresholds);
  void interpolate(const std::vector<Discounts>& discounts, Sorter& by_entry) const;
  void append_entries(SortedReader reader, std::string& text) const;

  int order_;
  Job job_;
  Vocabulary vocabulary_;
  RecordCode code_;
  std::vector<Counts> counts_;
  std::vector<uint64_t> unigram_counts_;  // adjusted, by word
  SortedRecords by_context_;              // all longer n-grams, each with a MarkedCount
};

}  // namespace tartib::kneser_ney
