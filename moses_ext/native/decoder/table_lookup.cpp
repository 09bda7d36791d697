#include "decoder/table_lookup.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace tartib::decoder {

Span<uint32_t> TableLookup::find(const Table& table, Span<SourceWord> source, size_t limit) {
  if (table.entries) {
    table.entries->find(features::key_of(source, table.input_factors, table.entries->key()), found_);
  } else {
    interpolate(table, source);
  }
  kept_.resize(found_.entries.size());
  std::iota(kept_.begin(), kept_.end(), 0);
  if (limit > 0 && kept_.size() > limit) keep_best(table, source, limit);
  return kept_;
}

// As in Moses, a component gives only its best translations, and the links are those of the first to give
// one.
void TableLookup::interpolate(const Table& table, Span<SourceWord> source) {
  struct Sum {
    std::string_view links;
    std::vector<double> probabilities;
  };
  std::map<std::vector<std::string_view>, Sum> sums;
  for (size_t part = 0; part < table.components.size(); ++part) {
    for (const uint32_t place : find(table.components[part], source, table.limit)) {
      const Entry& entry = found_.entries[place];
      Sum& sum =
          sums.try_emplace({entry.tokens.begin(), entry.tokens.end()}, Sum{entry.links, {}}).first->second;
      sum.probabilities.resize(table.score_count);
      for (int i = 0; i < table.score_count; ++i) {
        sum.probabilities[i] += table.shares[i][part] * std::exp(entry.scores[i]);
      }
    }
  }
  found_.clear();
  for (const auto& [tokens, sum] : sums) {
    float* scores = found_.arena.allocate<float>(table.score_count);
    std::transform(sum.probabilities.begin(), sum.probabilities.end(), scores, tables::floored_log);
    found_.entries.push_back(
        {{scores, sum.probabilities.size()}, found_.arena.copy<std::string_view>(tokens), sum.links, {}});
  }
}

void TableLookup::keep_best(const Table& table, Span<SourceWord> source, size_t limit) {
  ranking_arena_.reset();
  estimates_.clear();
  for (const Entry& entry : found_.entries) {
    const TargetPhrase target = target_of(table, entry);
    estimates_.push_back(features_.estimate({source, target}, ranking_arena_).estimate);
  }
  std::stable_sort(kept_.begin(), kept_.end(),
                   [&](uint32_t a, uint32_t b) { return estimates_[a] > estimates_[b]; });
  size_t count = 1;
  for (size_t places = 1; count < kept_.size(); ++count) {
    if (!are_variants(table, kept_[count - 1], kept_[count]) && ++places > limit) break;
  }
  kept_.resize(count);
}

// Lines that differ only in their labels are one translation, and share one place under the limit.
bool TableLookup::are_variants(const Table& table, uint32_t a, uint32_t b) const {
  const Span<std::string_view> first = found_.entries[a].tokens, second = found_.entries[b].tokens;
  const auto same_word = [](auto x, auto y) { return tables::factor_at(x, 0) == tables::factor_at(y, 0); };
  return table.output_factors.size() > 1 && estimates_[a] == estimates_[b] &&
         std::equal(first.begin(), first.end(), second.begin(), second.end(), same_word);
}

}  // namespace tartib::decoder
