// The n-grams of a text, as a suffix array in a mapped file. It gives a bag its phrases, and counts for a
// stupid-backoff model.
#pragma once

#include "ordering/grid.hpp"
#include "text/corpus.hpp"

namespace tartib::ordering {

constexpr BinaryFormat kIndexFormat{"Tartib n-gram index", 1};
constexpr size_t kLongestNgram = 5;

void compile_index(const Corpus& text, const Sink& sink);

class NgramIndex {
 public:
  // `trusted` is as for BinaryReader.
  NgramIndex(const std::string& path, bool trusted);

  // kNoWord if the text lacks it. Each sentence lies between <s> and </s>.
  WordId id(std::string_view word) const { return vocabulary_.find(word); }
  // All sequences of the bag's units that the text has, of at most kLongestNgram words.
  std::vector<Phrase> phrases(const std::vector<Kind>& bag) const;
  // Of the last word after the others (Brants et al. 2007), as a natural logarithm. An unknown word counts as
  // seen once.
  float stupid_backoff(Span<WordId> ngram) const;

 private:
  bool is_sound() const;
  // Of `suffixes`, which agree in their first `depth` words, those that go on with `word`.
  Span<uint32_t> narrow(Span<uint32_t> suffixes, size_t depth, WordId word) const;
  void extend(const std::vector<Kind>& bag, Span<uint32_t> suffixes, size_t depth, Phrase& phrase,
              std::vector<Phrase>& found) const;

  BinaryReader file_;
  VocabularyView vocabulary_;
  Span<WordId> text_;
  Span<uint32_t> suffixes_, starts_;  // the suffixes that begin with word w start at starts_[w]
};

}  // namespace tartib::ordering
