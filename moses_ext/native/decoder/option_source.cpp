#include "decoder/option_source.hpp"

#include <algorithm>
#include <utility>

namespace tartib::decoder {
namespace {

constexpr size_t kEntriesWorthCaching = 40;
constexpr size_t kCacheBytes = 16 << 20;
constexpr int kAllFactors[kMaxFactors] = {0, 1, 2, 3};

PhraseKey key_of(Span<SourceWord> source, Span<int> factors) {
  PhraseKey key;
  for (const SourceWord& word : source) {
    std::string token = word[factors[0]];
    for (size_t i = 1; i < factors.size(); ++i) token.append("|").append(word[factors[i]]);
    if (!token.empty()) key.add(token);
  }
  return key;
}

}  // namespace

void OptionSource::start_sentence() {
  if (cache_arena_.bytes_in_use() < kCacheBytes) return;
  cache_.clear();
  cache_arena_.reset();
}

void OptionSource::look_up(const TableFeature& table, Span<SourceWord> source, Arena& arena,
                           std::vector<Option>& options) {
  // Reordering models may read factors that the table does not, so the cache goes by them all.
  const uint64_t cache_key = hash_combine(key_of(source, {kAllFactors, kMaxFactors}).hash(), table.first);
  if (const auto cached = cache_.find(cache_key); cached != cache_.end()) {
    options.insert(options.end(), cached->second.begin(), cached->second.end());
    return;
  }
  table.table->find(key_of(source, table.input_factors), found_);
  rank_entries(table);
  const bool keep = found_.entries.size() >= kEntriesWorthCaching;
  const size_t before = options.size();
  for (const Ranked& ranked : ranked_) {
    const TargetPhrase target = target_of(table, found_.entries[ranked.entry]);
    options.push_back(make_option(source, target, keep ? cache_arena_ : arena));
  }
  if (keep) cache_[cache_key] = cache_arena_.copy<Option>({&options[before], ranked_.size()});
}

Option OptionSource::copy(const SourceWord& word, Arena& arena) {
  std::string text;
  for (const std::string& factor : word) text.append(factor.empty() ? "UNK" : factor).append("|");
  const std::string_view token(arena.copy<char>({text.data(), text.size()}).data(), text.size() - 1);
  return make_option({&word, 1}, {{&token, 1}, {kAllFactors, kMaxFactors}, {}, 0, true, "0-0"}, arena);
}

// Leaves in ranked_ the entries within the table limit, which as in Moses goes by their estimates.
void OptionSource::rank_entries(const TableFeature& table) {
  const bool limited = table.limit > 0 && found_.entries.size() > table.limit;
  ranked_.clear();
  for (uint32_t entry = 0; entry < found_.entries.size(); ++entry) {
    float estimate = 0;
    if (limited) {
      const TargetPhrase target = target_of(table, found_.entries[entry]);
      lm_words_.resize(target.tokens.size() * model_.language_models.size());
      estimate = score_without_context(target) + score_alone(target, lm_words_.data());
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
bool OptionSource::are_variants(const TableFeature& table, const Ranked& a, const Ranked& b) const {
  const Span<WordId> first = found_.entries[a.entry].tokens, second = found_.entries[b.entry].tokens;
  return table.output_factors.size() > 1 && a.estimate == b.estimate &&
         std::equal(first.begin(), first.end(), second.begin(), second.end(), [&](WordId x, WordId y) {
           return factor_at(table.table->token(x), 0) == factor_at(table.table->token(y), 0);
         });
}

// The result is valid until the next call.
TargetPhrase OptionSource::target_of(const TableFeature& table, const PhraseTable::Entry& entry) {
  tokens_.clear();
  for (WordId token : entry.tokens) tokens_.push_back(table.table->token(token));
  return {tokens_, table.output_factors, entry.scores, table.first, false, table.table->links(entry.links)};
}

float OptionSource::score_without_context(const TargetPhrase& target) const {
  float score =
      model_.weight(model_.phrase_penalty) - model_.weight(model_.word_penalty) * target.tokens.size();
  if (target.unknown) score += model_.weight(model_.unknown_word_penalty) * kLowestScore;
  for (size_t i = 0; i < target.scores.size(); ++i) {
    score += model_.weights[target.first_score + i] * target.scores[i];
  }
  for (const LanguageModelFeature& feature : model_.language_models) {
    for (size_t i = 0; feature.counts_unknown && i < target.tokens.size(); ++i) {
      if (feature.model->id(target.word(i, feature.factor)) == lm::kUnknownWord) {
        score += model_.weights[feature.first + 1];
      }
    }
  }
  return score;
}

// The weighted scores of the language models for the phrase with no history. Fills `lm_words`.
float OptionSource::score_alone(const TargetPhrase& target, LmWord* lm_words) const {
  float score = 0;
  for (const LanguageModelFeature& feature : model_.language_models) {
    lm::State state = lm::kNoHistory;
    for (size_t i = 0; i < target.tokens.size(); ++i) {
      const WordId word = feature.model->id(target.word(i, feature.factor));
      const float log_probability = feature.model->advance(state, word);
      lm_words[i] = {word, state, log_probability};
    }
    float rest = 0;
    for (size_t i = target.tokens.size(); i-- > 0;) rest += std::exchange(lm_words[i].rest, rest);
    score += model_.weights[feature.first] * kLn10 * rest;
    lm_words += target.tokens.size();
  }
  return score;
}

Option OptionSource::make_option(Span<SourceWord> source, TargetPhrase target, Arena& arena) {
  target.tokens = arena.copy(target.tokens);
  target.scores = arena.copy(target.scores);
  LmWord* lm_words = arena.allocate<LmWord>(target.tokens.size() * model_.language_models.size());
  Option option{};
  option.target = arena.make(target);
  option.lm_words = lm_words;
  option.length = static_cast<uint32_t>(target.tokens.size());
  option.score = score_without_context(target);
  option.estimate = option.score + score_alone(target, lm_words);
  add_reordering(source, option, arena);
  return option;
}

void OptionSource::add_reordering(Span<SourceWord> source, Option& option, Arena& arena) const {
  const float** all_scores = arena.allocate<const float*>(model_.reorderings.size());
  option.reordering_scores = all_scores;
  for (const ReorderingFeature& feature : model_.reorderings) {
    PhraseKey target;
    for (size_t i = 0; feature.output_factor && i < option.length; ++i) {
      target.add(option.target->word(i, *feature.output_factor));
    }
    const float* scores = feature.table->find(key_of(source, {&feature.input_factor, 1}), target);
    if (!scores && !feature.default_scores.empty()) scores = feature.default_scores.data();
    *all_scores++ = scores;

    const auto add = [&](const std::optional<ReorderingFeature::Columns>& columns, float* sums) {
      for (int o = 0; scores && columns && o < kOrientations; ++o) {
        sums[o] += model_.weights[feature.first + (*columns)[o]] * scores[(*columns)[o]];
      }
    };
    add(feature.backward, option.backward[feature.reference]);
    add(feature.forward, option.forward[feature.reference]);
  }
  for (int reference = 0; reference < kReferences; ++reference) {
    const auto best = [](const float* sums) { return *std::max_element(sums, sums + kOrientations); };
    option.outlook += best(option.forward[reference]);
    option.estimate += best(option.forward[reference]) + best(option.backward[reference]);
  }
  option.forward_hash = hash_bytes({reinterpret_cast<const char*>(option.forward), sizeof option.forward});
}

}  // namespace tartib::decoder
