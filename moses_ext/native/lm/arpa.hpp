// An ARPA file in memory.
#pragma once

#include <cstdint>
#include <vector>

#include "base/hash_table.hpp"
#include "text/lines.hpp"
#include "text/vocabulary.hpp"

namespace tartib::lm {

using NgramId = uint32_t;
constexpr NgramId kEmptyNgram = 0, kNoNgram = UINT32_MAX;

struct Ngram {
  NgramId context;  // all its words but the last
  WordId word;
  float log_probability;  // NaN if the file has it only as the start of longer n-grams
  float backoff;
};

// Reads leniently: a preamble, spaces for tabs, missing contexts and a missing <unk> are all accepted.
class Arpa {
 public:
  // Unless it `needs_end`, a file without </s> gives that a log10 probability of -7.
  explicit Arpa(LineReader lines, bool needs_end = true);

  int order() const { return order_; }
  const Vocabulary& vocabulary() const { return vocabulary_; }
  // A context comes before its extensions.
  const std::vector<Ngram>& ngrams() const { return ngrams_; }

 private:
  // As in KenLM, an n-gram is known by a 64-bit hash, so finding a context takes one look-up, not one a word.
  struct Slot {
    uint64_t hash = 0;
    NgramId ngram = kNoNgram;

    bool empty() const { return ngram == kNoNgram; }
  };

  // Read, but added only with a batch of others, by when the slots that it needs are in the cache.
  struct Entry {
    float log_probability, backoff;
  };

  void add_pending(int length);
  void grow_contexts(size_t least_capacity);
  void read_ngram(const LineReader& lines, std::string_view line, int length);
  NgramId add(Span<WordId> words);
  const Ngram* find(Span<WordId> words) const;
  float backed_off(Span<WordId> words) const;

  int order_ = 0;
  bool is_intermediate_ = false;  // iARPA, whose probabilities are not yet interpolated with the lower order
  Vocabulary vocabulary_;
  std::vector<Ngram> ngrams_{Ngram{kNoNgram, kNoWord, 0, 0}};
  HashTable<Slot> contexts_{16};  // the n-grams that longer ones may extend
  size_t context_count_ = 0;
  std::vector<Entry> pending_;
  std::vector<WordId> words_;  // of those
};

}  // namespace tartib::lm
