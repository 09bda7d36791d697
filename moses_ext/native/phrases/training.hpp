// Phrase training: from an aligned corpus to Moses' tables, in two sorts.
#pragma once

#include <vector>

#include "phrases/job.hpp"
#include "phrases/lexical_table.hpp"
#include "phrases/pair_table.hpp"
#include "phrases/smoothing.hpp"

namespace tartib {

struct TrainingCounts {
  uint64_t instances, pairs;
  bool fallback_discounts;
};

// Extracts every phrase pair of up to `max_length` words a side, which is at most kLongestPhrase. Writes the
// phrase table to sinks[0] and tables[i] to sinks[1 + i]. With `extended`, those get five more scores for
// each pair. The bytes do not depend on `job`.
TrainingCounts write_phrase_tables(const AlignedCorpus& corpus, const LexicalTable& lexicon, int max_length,
                                   Smoothing smoothing, bool extended, Span<PairTable*> tables,
                                   Span<Sink> sinks, const Job& job);

}  // namespace tartib
