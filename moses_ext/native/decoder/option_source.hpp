// Turns table entries into translation options.
#pragma once

#include <unordered_map>
#include <vector>

#include "base/arena.hpp"
#include "decoder/option.hpp"

namespace tartib::decoder {

// For one thread. It remembers the options of source phrases with many translations, which are the common
// ones, from sentence to sentence; so the model's weights must not change.
class OptionSource {
 public:
  explicit OptionSource(const Model& model) : model_(model) {}

  // Invalidates all options handed out so far.
  void start_sentence();
  // Appends the best translations of `source` in `table`. They may live in `arena`.
  void look_up(const TableFeature& table, Span<SourceWord> source, Arena& arena,
               std::vector<Option>& options);
  // The option that passes an unknown word through.
  Option copy(const SourceWord& word, Arena& arena);

 private:
  struct Ranked {
    float estimate;
    uint32_t entry;
  };

  void rank_entries(const TableFeature& table);
  bool are_variants(const TableFeature& table, const Ranked& a, const Ranked& b) const;
  TargetPhrase target_of(const TableFeature& table, const PhraseTable::Entry& entry);
  float score_without_context(const TargetPhrase& target) const;
  float score_alone(const TargetPhrase& target, LmWord* lm_words) const;
  Option make_option(Span<SourceWord> source, TargetPhrase target, Arena& arena);
  void add_reordering(Span<SourceWord> source, Option& option, Arena& arena) const;

  const Model& model_;
  std::unordered_map<uint64_t, Span<Option>> cache_;
  Arena cache_arena_;
  PhraseTable::Entries found_;
  std::vector<Ranked> ranked_;
  std::vector<std::string_view> tokens_;
  std::vector<LmWord> lm_words_;
};

}  // namespace tartib::decoder
