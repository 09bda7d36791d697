// Phrase training: from an aligned corpus to Moses' tables, in two sorts.
//
// p(f|e) needs all the pairs of a target phrase together, and the table is ordered by source phrase. So the
// instances are sorted by target, given their target's totals, and sorted again by source. Each of the three
// passes can be done in parts, on any machines. The bytes depend neither on the parts nor on the job.
#pragma once

#include <utility>
#include <vector>

#include "phrases/job.hpp"
#include "phrases/lexical_table.hpp"
#include "phrases/pair_table.hpp"
#include "phrases/phrase_code.hpp"
#include "phrases/pruning.hpp"
#include "phrases/smoothing.hpp"

namespace tartib {

class Trainer {
 public:
  // `corpus` must outlive this.
  Trainer(const AlignedCorpus& corpus, const Job& job)
      : corpus_(corpus),
        job_(job),
        source_code_(corpus.source().vocabulary()),
        target_code_(corpus.target().vocabulary()) {}

  // The phrase pairs of the sentences from `first` up to `last`, by target, and how many there are. They have
  // up to `max_length` words a side, which is at most kLongestPhrase.
  std::pair<SortedRecords, uint64_t> extract(size_t first, size_t last, int max_length,
                                             const std::vector<PairTable*>& tables) const;

  std::vector<RecordRange> target_ranges(const SortedRecords& by_target) const;
  // The same pairs by source, each with the totals of its target.
  std::pair<SortedRecords, CountsOfCounts> count_targets(const SortedRecords& by_target,
                                                         const std::vector<RecordRange>& ranges) const;

  std::vector<RecordRange> source_ranges(const SortedRecords& by_source) const;
  // Writes the phrase table to sinks[0] and tables[i] to sinks[1 + i]. With `extended`, those get five more
  // scores for each pair. Returns how many pairs are left after pruning.
  uint64_t score(const SortedRecords& by_source, Span<RecordRange> ranges, const LexicalTable& lexicon,
                 const PhraseProbability& probability, const TablePruning& pruning, bool extended,
                 Span<PairTable*> tables, Span<Sink> sinks) const;

 private:
  const AlignedCorpus& corpus_;
  Job job_;
  PhraseCode source_code_, target_code_;
};

}  // namespace tartib
