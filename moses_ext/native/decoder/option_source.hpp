// Turns table entries into translation options.
#pragma once

#include <unordered_map>
#include <vector>

#include "base/arena.hpp"
#include "decoder/sentence.hpp"
#include "features/feature_set.hpp"

namespace tartib::decoder {

// For one thread. It remembers the options of source phrases with many translations, which are the common
// ones, from sentence to sentence; so the model's weights must not change.
class OptionSource {
 public:
  OptionSource(const Model& model, features::FeatureSet& features) : model_(model), features_(features) {}

  // Appends the best translations of `source` in `table`. They may live in `arena`.
  void look_up(const Table& table, Span<SourceWord> source, Arena& arena, std::vector<Option>& options);
  // The option that passes an unknown word through, or with `drop` leaves it out.
  Option unknown(const SourceWord& word, bool drop, Arena& arena);
  // As in Moses, its probability is spread over the scores of the first table.
  Option marked(const MarkedTranslation& translation, Span<SourceWord> source, Arena& arena);
  // All its words are linked to the source word. It points to `guess`.
  Option guessed(const Guess& guess, Arena& arena);

  // Counted from 0, in the order of the table's file.
  std::vector<uint32_t> entries_within_limit(const Table& table, Span<SourceWord> source);
  size_t remembered_bytes() const { return cache_arena_.bytes_in_use(); }

 private:
  struct Ranked {
    float estimate;
    uint32_t entry;
  };

  void rank_entries(const Table& table, Span<SourceWord> source);
  bool are_variants(const Table& table, const Ranked& a, const Ranked& b) const;
  Span<std::string_view> tokens_of(std::string_view text, Arena& arena);
  Option make_option(Span<SourceWord> source, TargetPhrase target, Arena& arena);

  const Model& model_;
  features::FeatureSet& features_;
  std::unordered_map<uint64_t, Span<Option>> cache_;
  Arena cache_arena_, ranking_arena_;
  tables::PhraseTable::Entries found_;
  std::vector<Ranked> ranked_;
  std::vector<std::string_view> tokens_;
};

}  // namespace tartib::decoder
