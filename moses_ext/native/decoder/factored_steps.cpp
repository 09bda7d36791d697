#include "decoder/factored_steps.hpp"

#include <algorithm>
#include <numeric>

#include "base/interrupt.hpp"

namespace tartib::decoder {
namespace {

// The ways to combine the steps multiply, so only these many go on to the next step, and to the search.
// Moses keeps 20 to 40 of each.
constexpr size_t kMostPartial = 200, kMostFinished = 50;

}  // namespace

std::vector<TargetPhrase> FactoredSteps::translate(const Path& path, Span<SourceWord> source, bool limited,
                                                   Arena& arena) {
  Partials partials(1);
  for (const DecodingStep& step : path.steps) {
    check_interrupt();
    partials = step.generates ? generation_step(partials, step.table)
                              : translation_step(partials, step.table, source, limited);
    if (partials.empty()) return {};
    keep_best(partials, path, source, &step == &path.steps.back() ? kMostFinished : kMostPartial);
  }
  std::vector<TargetPhrase> targets;
  for (const Partial& partial : partials) targets.push_back(target_phrase(partial, path, arena));
  return targets;
}

// After the first step, a translation must have as many words as the phrase so far, and agree with it.
FactoredSteps::Partials FactoredSteps::translation_step(const Partials& before, const Table& table,
                                                        Span<SourceWord> source, bool limited) {
  Partials after;
  const Span<uint32_t> places = lookup_.find(table, source, limited ? table.limit : 0);
  for (const Partial& partial : before) {
    const bool is_first = partial.parts.empty();
    if (!is_first && partial.words.empty()) {  // a deleted phrase has no factors to add
      after.emplace_back(partial).parts.emplace_back();
      continue;
    }
    std::vector<Word> words;
    for (const uint32_t place : places) {
      const Entry& entry = lookup_.entries()[place];
      if (!is_first && entry.tokens.size() != partial.words.size()) continue;
      words = partial.words;
      words.resize(entry.tokens.size());
      bool agrees = true;
      for (size_t i = 0; agrees && i < words.size(); ++i)
        agrees = add_factors(entry.tokens[i], table, words[i]);
      if (!agrees) continue;
      Partial& next = after.emplace_back(
          Partial{words, is_first ? entry.links : partial.links, partial.parts, partial.score});
      next.parts.emplace_back().sparse_scores = entry.sparse_scores;
      add_scores(table, entry, next);
    }
  }
  return after;
}

// Each word gets its factors on its own, so the best phrases are found a word at a time.
FactoredSteps::Partials FactoredSteps::generation_step(const Partials& before, const Table& table) {
  Partials after;
  for (const Partial& partial : before) {
    Partials beam{partial};
    beam[0].parts.emplace_back();
    for (size_t position = 0; position < partial.words.size(); ++position) {
      std::string given;
      for (const int factor : table.input_factors)
        given.append(given.empty() ? "" : "|").append(partial.words[position][factor]);
      table.entries->find(table.entries->key(given), generated_);
      Partials longer;
      for (const Partial& shorter : beam) {
        for (const Entry& entry : generated_.entries) {
          Word word = shorter.words[position];
          if (!add_factors(entry.tokens[0], table, word)) continue;
          longer.emplace_back(shorter).words[position] = word;
          add_scores(table, entry, longer.back());
        }
      }
      std::stable_sort(longer.begin(), longer.end(),
                       [](const auto& a, const auto& b) { return a.score > b.score; });
      longer.resize(std::min(longer.size(), kMostPartial));
      beam = std::move(longer);
    }
    std::move(beam.begin(), beam.end(), std::back_inserter(after));
  }
  return after;
}

void FactoredSteps::add_scores(const Table& table, const Entry& entry, Partial& partial) const {
  std::vector<float>& scores = partial.parts.back().scores;
  scores.resize(table.score_count);
  for (int i = 0; i < table.score_count; ++i) {
    scores[i] += entry.scores[i];
    partial.score += features_.weights().dense[table.first + i] * entry.scores[i];
  }
}

// By the estimates of all the features, of which a language model counts once its factor is there.
void FactoredSteps::keep_best(Partials& partials, const Path& path, Span<SourceWord> source, size_t count) {
  if (partials.size() <= count) return;
  std::vector<std::pair<float, size_t>> ranked;
  for (const Partial& partial : partials) {
    ranking_arena_.reset();
    const TargetPhrase target = target_phrase(partial, path, ranking_arena_);
    ranked.emplace_back(-features_.estimate({source, target}, ranking_arena_).estimate, ranked.size());
  }
  std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
  Partials best;
  for (size_t i = 0; i < count; ++i) best.push_back(std::move(partials[ranked[i].second]));
  partials = std::move(best);
}

// Returns false if the word has another value of one of the token's factors.
bool FactoredSteps::add_factors(std::string_view token, const Table& table, Word& word) {
  for (size_t part = 0; part < table.output_factors.size(); ++part) {
    const std::string_view value = tables::factor_at(token, part);
    std::string_view& own = word[table.output_factors[part]];
    if (!own.empty() && own != value) return false;
    own = value;
  }
  return true;
}

TargetPhrase FactoredSteps::target_phrase(const Partial& partial, const Path& path, Arena& arena) {
  const std::vector<int>& factors = path.steps[partial.parts.size() - 1].factors_so_far;
  std::string_view* tokens = arena.allocate<std::string_view>(partial.words.size());
  for (size_t i = 0; i < partial.words.size(); ++i) {
    std::string token;
    for (const int factor : factors) token.append(partial.words[i][factor]).append("|");
    tokens[i] = {arena.copy<char>({token.data(), token.size()}).data(), token.size() - 1};
  }
  TargetPhrase target{};
  for (size_t step = partial.parts.size(); step-- > 0;) {
    const TargetPhrase* later = target.table ? arena.make(target) : nullptr;
    const auto& [scores, sparse_scores] = partial.parts[step];
    target = {{tokens, partial.words.size()}, factors,       &path.steps[step].table,
              arena.copy<float>(scores),      sparse_scores, partial.links};
    target.later_step = later;
  }
  return target;
}

}  // namespace tartib::decoder
