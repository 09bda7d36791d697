#include "decoder/option_source.hpp"

#include <algorithm>
#include <utility>

namespace tartib::decoder {
namespace {

constexpr size_t kEntriesWorthCaching = 40;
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

std::string_view copy_of(std::string_view text, Arena& arena) {
  return {arena.copy<char>({text.data(), text.size()}).data(), text.size()};
}

}  // namespace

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
  const TableFeature& table = model_.tables[0];
  const std::vector<float> scores(table.score_count,
                                  floored_log(translation.probability) / table.score_count);
  return make_option(
      source, {tokens_of(translation.text, arena), table.output_factors, &table, scores, {}, {}}, arena);
}

Option OptionSource::guessed(const Guess& guess, Arena& arena) {
  const TableFeature& table = model_.tables[0];
  TargetPhrase target{tokens_of(guess.text, arena), table.output_factors, &table, {}, {}, {}};
  std::string links;
  for (size_t i = 0; i < target.tokens.size(); ++i) links.append(i ? " 0-" : "0-").append(std::to_string(i));
  target.links = copy_of(links, arena);
  target.values = arena.copy<DenseValue>(guess.values);
  const SourceWord source{guess.source};
  return make_option({&source, 1}, target, arena);
}

std::vector<uint32_t> OptionSource::entries_within_limit(const TableFeature& table, const PhraseKey& source) {
  table.table->find(source, found_);
  rank_entries(table);
  std::vector<uint32_t> entries;
  for (const Ranked& ranked : ranked_) entries.push_back(ranked.entry);
  return entries;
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

// The results of these two are valid until the next call of either.
Span<std::string_view> OptionSource::tokens_of(std::string_view text, Arena& arena) {
  tokens_.clear();
  for_each_word(copy_of(text, arena), [&](std::string_view token) { tokens_.push_back(token); });
  return tokens_;
}

TargetPhrase OptionSource::target_of(const TableFeature& table, const PhraseTable::Entry& entry) {
  tokens_.clear();
  for (WordId token : entry.tokens) tokens_.push_back(table.table->token(token));
  return {tokens_,
          table.output_factors,
          &table,
          entry.scores,
          table.table->sparse_scores(entry.sparse_scores),
          table.table->links(entry.links)};
}

float OptionSource::score_without_context(const TargetPhrase& target) const {
  float score =
      model_.weight(model_.phrase_penalty) - model_.weight(model_.word_penalty) * target.tokens.size();
  if (!target.table) score += model_.weight(model_.unknown_word_penalty) * kLowestScore;
  for (size_t i = 0; i < target.scores.size(); ++i) {
    score += model_.weights[target.table->first + i] * target.scores[i];
  }
  for (const auto& [place, value] : target.values) score += model_.weights[place] * value;
  target.for_each_sparse([&](const std::string& name, float value) { score += model_.weight(name) * value; });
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
  for (size_t index = 0; index < language_models_.size(); ++index) {
    const LanguageModelFeature& feature = model_.language_models[index];
    lm::State state = lm::kNoHistory;
    for (size_t i = 0; i < target.tokens.size(); ++i) {
      const WordId word = feature.model->id(target.word(i, feature.factor));
      const float log_probability = language_models_[index].words().advance(state, word);
      lm_words[i] = {word, state, log_probability};
    }
    float rest = 0;
    for (size_t i = target.tokens.size(); i-- > 0;) rest += std::exchange(lm_words[i].rest, rest);
    score += language_models_[index].scale() * rest;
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
      const std::string_view word = option.target->word(i, *feature.output_factor);
      if (!word.empty()) target.add(word);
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
