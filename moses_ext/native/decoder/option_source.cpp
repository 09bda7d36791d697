#include "decoder/option_source.hpp"

#include <algorithm>

namespace tartib::decoder {
namespace {

using features::key_of;
using tables::kMaxFactors;

constexpr size_t kEntriesWorthCaching = 40;
constexpr int kAllFactors[kMaxFactors] = {0, 1, 2, 3};

std::string_view copy_of(std::string_view text, Arena& arena) {
  return {arena.copy<char>({text.data(), text.size()}).data(), text.size()};
}

}  // namespace

void OptionSource::look_up(const Path& path, Span<SourceWord> source, Arena& arena,
                           std::vector<Option>& options) {
  // Features may read factors that the table does not, so the cache goes by them all.
  const uint64_t cache_key =
      hash_combine(key_of(source, {kAllFactors, kMaxFactors}).hash(), &path - model_.paths.data());
  if (const auto cached = cache_.find(cache_key); cached != cache_.end()) {
    options.insert(options.end(), cached->second.begin(), cached->second.end());
    return;
  }
  const size_t before = options.size();
  bool keep;
  if (path.steps.size() == 1) {
    const Table& table = path.first_table();
    const Span<uint32_t> places = lookup_.find(table, source, table.limit);
    keep = lookup_.entries().size() >= kEntriesWorthCaching;
    for (const uint32_t place : places) {
      const TargetPhrase target = target_of(table, lookup_.entries()[place]);
      options.push_back(make_option(source, target, keep ? cache_arena_ : arena));
    }
  } else {
    for (const TargetPhrase& target : steps_.translate(path, source, true, cache_arena_)) {
      options.push_back(make_option(source, target, cache_arena_));
    }
    keep = options.size() > before;
  }
  if (keep) cache_[cache_key] = cache_arena_.copy<Option>({&options[before], options.size() - before});
}

void OptionSource::look_up_unlimited(const Path& path, Span<SourceWord> source, Arena& arena,
                                     std::vector<Option>& options) {
  if (path.steps.size() == 1) return look_up(path, source, arena, options);
  for (const TargetPhrase& target : steps_.translate(path, source, false, arena)) {
    options.push_back(make_option(source, target, arena));
  }
}

Option OptionSource::unknown(const SourceWord& word, bool drop, Arena& arena) {
  TargetPhrase target{{}, {kAllFactors, kMaxFactors}, nullptr, {}, {}, {}};
  std::string text;
  for (const std::string& factor : word) text.append(factor.empty() ? "UNK" : factor).append("|");
  text.pop_back();
  const std::string_view token = copy_of(text, arena);
  const bool has_digit = restore(word[0]).find_first_of("0123456789") != std::string::npos;
  if (!is_epsilon(word) && (!drop || has_digit)) {
    target.tokens = {&token, 1};
    target.links = "0-0";
  }
  return make_option({&word, 1}, target, arena);
}

Option OptionSource::marked(const MarkedTranslation& translation, Span<SourceWord> source, Arena& arena) {
  const Table& table = model_.paths[0].first_table();
  const std::vector<float> scores(table.score_count,
                                  tables::floored_log(translation.probability) / table.score_count);
  return make_option(
      source, {tokens_of(translation.text, arena), table.output_factors, &table, scores, {}, {}}, arena);
}

Option OptionSource::guessed(const Guess& guess, Arena& arena) {
  const Table& table = model_.paths[0].first_table();
  TargetPhrase target{tokens_of(guess.text, arena), table.output_factors, &table, {}, {}, {}};
  std::string links;
  for (size_t i = 0; i < target.tokens.size(); ++i) links.append(i ? " 0-" : "0-").append(std::to_string(i));
  target.links = copy_of(links, arena);
  target.values = arena.copy<DenseValue>(guess.values);
  target.stand_in = {&guess.stand_in, 1};
  return make_option(target.stand_in, target, arena);
}

std::vector<uint32_t> OptionSource::entries_within_limit(const Table& table, Span<SourceWord> source) {
  const Span<uint32_t> places = lookup_.find(table, source, table.limit);
  return {places.begin(), places.end()};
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
