#include "decoder/option_source.hpp"

#include <algorithm>

namespace tartib::decoder {
namespace {

using features::key_of;
using tables::factor_at, tables::kMaxFactors;

constexpr size_t kEntriesWorthCaching = 40;
constexpr int kAllFactors[kMaxFactors] = {0, 1, 2, 3};

std::string_view copy_of(std::string_view text, Arena& arena) {
  return {arena.copy<char>({text.data(), text.size()}).data(), text.size()};
}

TargetPhrase target_of(const Table& table, const tables::PhraseTable::Entry& entry) {
  return {entry.tokens, table.output_factors, &table, entry.scores, entry.sparse_scores, entry.links};
}

}  // namespace

void OptionSource::look_up(const Table& table, Span<SourceWord> source, Arena& arena,
                           std::vector<Option>& options) {
  // Features may read factors that the table does not, so the cache goes by them all.
  const uint64_t cache_key = hash_combine(key_of(source, {kAllFactors, kMaxFactors}).hash(), table.first);
  if (const auto cached = cache_.find(cache_key); cached != cache_.end()) {
    options.insert(options.end(), cached->second.begin(), cached->second.end());
    return;
  }
  rank_entries(table, source);
  const bool keep = found_.entries.size() >= kEntriesWorthCaching;
  const size_t before = options.size();
  for (const Ranked& ranked : ranked_) {
    const TargetPhrase target = target_of(table, found_.entries[ranked.entry]);
    options.push_back(make_option(source, target, keep ? cache_arena_ : arena));
  }
  if (keep) cache_[cache_key] = cache_arena_.copy<Option>({&options[before], ranked_.size()});
}

Option OptionSource::unknown(const SourceWord& word, bool drop, Arena& arena) {
  TargetPhrase target{{}, {kAllFactors, kMaxFactors}, nullptr, {}, {}, {}};
  std::string text;
  for (const std::string& factor : word) text.append(factor.empty() ? "UNK" : factor).append("|");
  text.pop_back();
  const std::string_view token = copy_of(text, arena);
  if (!drop || restore(word[0]).find_first_of("0123456789") != std::string::npos) {
    target.tokens = {&token, 1};
    target.links = "0-0";
  }
  return make_option({&word, 1}, target, arena);
}

Option OptionSource::marked(const MarkedTranslation& translation, Span<SourceWord> source, Arena& arena) {
  const Table& table = model_.tables[0];
  const std::vector<float> scores(table.score_count,
                                  tables::floored_log(translation.probability) / table.score_count);
  return make_option(
      source, {tokens_of(translation.text, arena), table.output_factors, &table, scores, {}, {}}, arena);
}

Option OptionSource::guessed(const Guess& guess, Arena& arena) {
  const Table& table = model_.tables[0];
  TargetPhrase target{tokens_of(guess.text, arena), table.output_factors, &table, {}, {}, {}};
  std::string links;
  for (size_t i = 0; i < target.tokens.size(); ++i) links.append(i ? " 0-" : "0-").append(std::to_string(i));
  target.links = copy_of(links, arena);
  target.values = arena.copy<DenseValue>(guess.values);
  target.stand_in = &guess.stand_in;
  return make_option({&guess.stand_in, 1}, target, arena);
}

std::vector<uint32_t> OptionSource::entries_within_limit(const Table& table, Span<SourceWord> source) {
  rank_entries(table, source);
  std::vector<uint32_t> entries;
  for (const Ranked& ranked : ranked_) entries.push_back(ranked.entry);
  return entries;
}

// Leaves in found_ the entries of `source`, and in ranked_ those within the table limit, which as in Moses
// goes by their estimates.
void OptionSource::rank_entries(const Table& table, Span<SourceWord> source) {
  table.entries->find(key_of(source, table.input_factors, table.entries->key()), found_);
  ranking_arena_.reset();
  const bool limited = table.limit > 0 && found_.entries.size() > table.limit;
  ranked_.clear();
  for (uint32_t entry = 0; entry < found_.entries.size(); ++entry) {
    float estimate = 0;
    if (limited) {
      const TargetPhrase target = target_of(table, found_.entries[entry]);
      estimate = features_.estimate({source, target}, ranking_arena_).estimate;
    }
    ranked_.push_back({estimate, entry});
  }
  if (!limited) return;
  std::stable_sort(ranked_.begin(), ranked_.end(),
                   [](const Ranked& a, const Ranked& b) { return a.estimate > b.estimate; });
  size_t kept = 1;
  for (size_t places = 1; kept < ranked_.size(); ++kept) {
    if (!are_variants(table, ranked_[kept - 1], ranked_[kept]) && ++places > table.limit) break;
  }
  ranked_.resize(kept);
}

// Lines that differ only in their labels are one translation, and share one place under the limit.
bool OptionSource::are_variants(const Table& table, const Ranked& a, const Ranked& b) const {
  const Span<std::string_view> first = found_.entries[a.entry].tokens,
                               second = found_.entries[b.entry].tokens;
  return table.output_factors.size() > 1 && a.estimate == b.estimate &&
         std::equal(first.begin(), first.end(), second.begin(), second.end(),
                    [](auto x, auto y) { return factor_at(x, 0) == factor_at(y, 0); });
}

// The result is valid until the next call.
Span<std::string_view> OptionSource::tokens_of(std::string_view text, Arena& arena) {
  tokens_.clear();
  for_each_word(copy_of(text, arena), [&](std::string_view token) { tokens_.push_back(token); });
  return tokens_;
}

Option OptionSource::make_option(Span<SourceWord> source, TargetPhrase target, Arena& arena) {
  target.tokens = arena.copy(target.tokens);
  target.scores = arena.copy(target.scores);
  const features::PhrasePair pair(source, *arena.make(target));
  Option option = features_.estimate(pair, arena);
  features_.prepare(pair, option, arena);
  return option;
}

}  // namespace tartib::decoder
