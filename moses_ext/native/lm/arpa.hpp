// An ARPA file in memory.
#pragma once

#include <cstdint>
#include <vector>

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
  explicit Arpa(LineReader lines);

  int order() const { return order_; }
  const Vocabulary& vocabulary() const { return vocabulary_; }
  // A context comes before its extensions.
  const std::vector<Ngram>& ngrams() const { return ngrams_; }

 private:
  void read_ngram(const LineReader& lines, std::string_view line, int length);
  NgramId add(NgramId context, WordId word);
  size_t slot_of(NgramId context, WordId word) const;

  int order_ = 0;
  Vocabulary vocabulary_;
  std::vector<Ngram> ngrams_{Ngram{kNoNgram, kNoWord, 0, 0}};
  std::vector<NgramId> slots_ = std::vector<NgramId>(16, kNoNgram);
};

}  // namespace tartib::lm
