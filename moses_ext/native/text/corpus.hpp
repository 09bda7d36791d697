// Tokenised text as integer ids.
#pragma once

#include <string>

#include "base/files.hpp"
#include "text/lines.hpp"
#include "text/vocabulary.hpp"

namespace tartib {

// One sentence for every line, empty lines included. Words are stored protected (see words.hpp).
// Only the vocabulary is held in memory; the ids lie in `scratch`.
class Corpus {
 public:
  Corpus(LineReader lines, const std::string& scratch);

  const std::string& name() const { return name_; }
  const Vocabulary& vocabulary() const { return vocabulary_; }
  size_t size() const { return starts_.size() - 1; }
  uint64_t word_count() const { return words_.size(); }
  // How many words precede the sentence: an index into any array with one entry for each word.
  uint64_t start(size_t sentence) const { return starts_[sentence]; }
  Span<WordId> operator[](size_t sentence) const {
    return words_.view().subspan(start(sentence), start(sentence + 1) - start(sentence));
  }

 private:
  std::string name_;
  Vocabulary vocabulary_;
  DiskArray<WordId> words_;
  DiskArray<uint64_t> starts_;
};

}  // namespace tartib
