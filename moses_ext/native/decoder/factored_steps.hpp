// The translations that a decoding path of several steps builds, a few factors at a time (Koehn and Hoang
// 2007).
#pragma once

#include <vector>

#include "decoder/table_lookup.hpp"

namespace tartib::decoder {

// For one thread.
class FactoredSteps {
 public:
  FactoredSteps(features::FeatureSet& features, TableLookup& lookup) : features_(features), lookup_(lookup) {}

  // The best ones. They live in `arena`. Unless it is `limited`, the tables' limits are ignored.
  std::vector<TargetPhrase> translate(const Path& path, Span<SourceWord> source, bool limited, Arena& arena);

 private:
  using Word = std::array<std::string_view, tables::kMaxFactors>;  // a factor is empty until a step gives it

  // What one step gave a phrase.
  struct Part {
    std::vector<float> scores;
    std::string_view sparse_scores;
  };
  struct Partial {
    std::vector<Word> words;
    std::string_view links;
    std::vector<Part> parts;
    float score = 0;  // of those parts, weighted
  };
  using Partials = std::vector<Partial>;

  Partials translation_step(const Partials& before, const Table& table, Span<SourceWord> source,
                            bool limited);
  Partials generation_step(const Partials& before, const Table& table);
  void add_scores(const Table& table, const Entry& entry, Partial& partial) const;
  void keep_best(Partials& partials, const Path& path, Span<SourceWord> source, size_t count);
  static bool add_factors(std::string_view token, const Table& table, Word& word);
  static TargetPhrase target_phrase(const Partial& partial, const Path& path, Arena& arena);

  features::FeatureSet& features_;
  TableLookup& lookup_;
  tables::PhraseTable::Entries generated_;
  Arena ranking_arena_;
};

}  // namespace tartib::decoder
