// Turns table entries into translation options.
#pragma once

#include <unordered_map>
#include <vector>

#include "base/arena.hpp"
#include "decoder/lm_scorer.hpp"

namespace tartib::decoder {

// For one thread. It remembers the options of source phrases with many translations, which are the common
// ones, from sentence to sentence; so the model's weights must not change.
class OptionSource {
 public:
  OptionSource(const Model& model, std::vector<LmScorer>& language_models)
      : model_(model), language_models_(language_models) {}

  // Appends the best translations of `source` in `table`. They may live in `arena`.
  void look_up(const TableFeature& table, Span<SourceWord> source, Arena& arena,
               std::vector<Option>& options);
  // The option that passes an unknown word through, or with `drop` leaves it out.
  Option unknown(const SourceWord& word, bool drop, Arena& arena);
  // As in Moses, its probability is spread over the scores of the first table.
  Option marked(const MarkedTranslation& translation, Span<SourceWord> source, Arena& arena);
  // All its words are linked to the source word.
  Option guessed(const Guess& guess, Arena& arena);

  std::vector<uint32_t> entries_within_limit(const TableFeature& table, const PhraseKey& source);
  size_t remembered_bytes() const { return cache_arena_.bytes_in_use(); }

 private:
  struct Ranked {
    float estimate;
    uint32_t entry;
  };

  void rank_entries(const TableFeature& table);
  bool are_variants(const TableFeature& table, const Ranked& a, const Ranked& b) const;
  Span<std::string_view> tokens_of(std::string_view text, Arena& arena);
  TargetPhrase target_of(const TableFeature& table, const PhraseTable::Entry& entry);
  float score_without_context(const TargetPhrase& target) const;
  float score_alone(const TargetPhrase& target, LmWord* lm_words) const;
  Option make_option(Span<SourceWord> source, TargetPhrase target, Arena& arena);
  void add_reordering(Span<SourceWord> source, Option& option, Arena& arena) const;

  const Model& model_;
  std::vector<LmScorer>& language_models_;
  std::unordered_map<uint64_t, Span<Option>> cache_;
  Arena cache_arena_;
  PhraseTable::Entries found_;
  std::vector<Ranked> ranked_;
  std::vector<std::string_view> tokens_;
  std::vector<LmWord> lm_words_;
};

}  // namespace tartib::decoder
