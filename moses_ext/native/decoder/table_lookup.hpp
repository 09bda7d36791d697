// The translations that a table has for a source phrase, within its limit.
#pragma once

#include <vector>

#include "decoder/model.hpp"
#include "features/feature_set.hpp"

namespace tartib::decoder {

using Entry = tables::PhraseTable::Entry;

// It points into the entry.
inline TargetPhrase target_of(const Table& table, const Entry& entry) {
  return {entry.tokens, table.output_factors, &table, entry.scores, entry.sparse_scores, entry.links};
}

// For one thread. What it finds is valid until the next look-up.
class TableLookup {
 public:
  explicit TableLookup(features::FeatureSet& features) : features_(features) {}

  // The places in `entries()` of the `limit` best, or with 0 of all. As in Moses, that goes by their
  // estimates.
  Span<uint32_t> find(const Table& table, Span<SourceWord> source, size_t limit);
  // In the order of the table's file.
  const std::vector<Entry>& entries() const { return found_.entries; }

 private:
  void interpolate(const Table& table, Span<SourceWord> source);
  void keep_best(const Table& table, Span<SourceWord> source, size_t limit);
  bool are_variants(const Table& table, uint32_t a, uint32_t b) const;

  features::FeatureSet& features_;
  tables::PhraseTable::Entries found_;
  std::vector<uint32_t> kept_;
  std::vector<float> estimates_;  // of each entry
  Arena ranking_arena_;
};

}  // namespace tartib::decoder
