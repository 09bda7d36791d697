// Turns table entries into translation options.
#pragma once

#include <unordered_map>
#include <vector>

#include "base/arena.hpp"
#include "decoder/factored_steps.hpp"
#include "decoder/sentence.hpp"

namespace tartib::decoder {

// For one thread. It remembers the options of source phrases with many translations, which are the common
// ones, from sentence to sentence; so the model's weights must not change.
class OptionSource {
 public:
  OptionSource(const Model& model, features::FeatureSet& features)
      : model_(model), features_(features), lookup_(features), steps_(features, lookup_) {}

  // Appends the best translations of `source` along `path`. They may live in `arena`.
  void look_up(const Path& path, Span<SourceWord> source, Arena& arena, std::vector<Option>& options);
  // The same, from all the entries of the tables. Steps may agree on one of those where they agree on no
  // other.
  void look_up_unlimited(const Path& path, Span<SourceWord> source, Arena& arena,
                         std::vector<Option>& options);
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
  Span<std::string_view> tokens_of(std::string_view text, Arena& arena);
  Option make_option(Span<SourceWord> source, TargetPhrase target, Arena& arena);

  const Model& model_;
  features::FeatureSet& features_;
  std::unordered_map<uint64_t, Span<Option>> cache_;
  Arena cache_arena_;
  TableLookup lookup_;
  FactoredSteps steps_;
  std::vector<std::string_view> tokens_;
};

}  // namespace tartib::decoder
