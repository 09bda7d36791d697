// Tokenised text as integer ids.
#pragma once

#include <string>

#include "base/disk_array.hpp"
#include "text/lines.hpp"
#include "text/vocabulary.hpp"

namespace tartib {

// One sentence for every line, empty lines included. Words are stored protected (see words.hpp).
// Only the vocabulary is held in memory; the ids lie in `scratch`.
class Corpus {
 public:
  Corpus(LineReader lines, const std::string& scratch);
  // For another process of the same job: these are not among the formats that stay readable.
  static Corpus load(const std::string& path);
  void save(const Sink& sink) const;

  const std::string& name() const { return name_; }
  const Vocabulary& vocabulary() const { return vocabulary_; }
  size_t size() const { return starts_.size() - 1; }
  uint64_t word_count() const { return words_.size(); }
  // How many words precede the sentence: an index into any array with one entry for each word.
  uint64_t start(size_t sentence) const { return starts_[sentence]; }
  Span<WordId> operator[](size_t sentence) const {
    const uint64_t first = starts_.scan(sentence, 1)[0];
    return words_.scan(first, start(sentence + 1) - first);
  }

 private:
  Corpus(std::string name, BinaryReader& file);

  std::string name_;
  Vocabulary vocabulary_;
  DiskArray<WordId> words_;
  DiskArray<uint64_t> starts_;
};

}  // namespace tartib
