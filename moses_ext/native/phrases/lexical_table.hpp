// Word translation probabilities, counted from the links (Koehn, Och and Marcu 2003).
#pragma once

#include <vector>

#include "phrases/aligned_corpus.hpp"
#include "phrases/job.hpp"

namespace tartib {

// An unaligned word is linked to the empty word, NULL. The cells lie on disk.
class LexicalTable {
 public:
  // Rounded to the 7 decimals of the files, since Moses scores phrases with what it reads back from them.
  struct Weights {
    double target_given_source, source_given_target;
  };

  // Also writes Moses' lex.f2e and lex.e2f.
  LexicalTable(const AlignedCorpus& corpus, const Job& job, const Sink& f2e, const Sink& e2f);
  // As for a Corpus.
  static LexicalTable load(const std::string& path);
  void save(const Sink& sink) const;

  // The words must be linked somewhere in the corpus.
  Weights linked(WordId source, WordId target) const;
  double unaligned_source(WordId source) const { return source_given_null_[source]; }
  double unaligned_target(WordId target) const { return target_given_null_[target]; }

 private:
  explicit LexicalTable(BinaryReader& file);

  std::vector<uint64_t> row_starts_;  // the cells of a source word are consecutive, sorted by target
  DiskArray<WordId> targets_;
  DiskArray<Weights> weights_;
  std::vector<double> source_given_null_, target_given_null_;
};

}  // namespace tartib
