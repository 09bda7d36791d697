// Reads an ARPA file, one n-gram at a time.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "base/span.hpp"
#include "text/lines.hpp"
#include "text/vocabulary.hpp"

namespace tartib::lm {

struct Ngram {
  Span<WordId> words;
  float log_probability, backoff;
};

// It is lenient: a preamble, spaces for tabs, missing contexts and a missing <unk> are all accepted.
class ArpaReader {
 public:
  using Take = std::function<void(const Ngram&)>;

  // Reads the header. Unless it `needs_end`, a file without </s> gives that a log10 probability of -7.
  explicit ArpaReader(LineReader lines, bool needs_end = true);

  int order() const { return static_cast<int>(counts_.size()); }
  // IRSTLM's iARPA, whose probabilities are not yet interpolated with the lower order.
  bool is_intermediate() const { return is_intermediate_; }
  // The words so far. Each gets a 1-gram.
  const Vocabulary& vocabulary() const { return vocabulary_; }

  // Call it once. There are fewer than 2^31 n-grams.
  void read(const Take& take);

 private:
  Ngram parse(std::string_view line, int length);
  void supply_marks(const Take& take);

  LineReader lines_;
  bool needs_end_, is_intermediate_;
  std::vector<uint64_t> counts_;
  Vocabulary vocabulary_;
  bool has_mark_[3] = {};  // whether <unk>, <s> and </s> have 1-grams
  std::vector<WordId> words_;
};

}  // namespace tartib::lm
