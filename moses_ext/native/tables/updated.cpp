// p(e|f) becomes what it would be if the added pairs had been in the corpus several times over. A pair that
// training saw keeps its other scores, and its labels.
#include "tables/updated.hpp"

#include <unordered_map>
#include <unordered_set>

namespace tartib::tables {
namespace {

enum Column { kInverse, kInverseLexical, kDirect, kDirectLexical };

constexpr float kRepeats = 5;  // a correction says more about what is wanted than a line of the corpus does
// In a few sentences most words have one translation, so their lexical weights are far too sure.
constexpr float kWordDiscount = 0.3f;

uint64_t hash_of_words(const PhraseTable::Entry& entry) {
  uint64_t hash = 0;
  for (const std::string_view token : entry.tokens)
    hash = hash_combine(hash, hash_bytes(factor_at(token, 0)));
  return hash;
}

// An index has no counts. But the rarest translation of a phrase has mostly been seen once.
float source_count(const std::vector<PhraseTable::Entry>& entries) {
  float count = 0;
  for (const auto& entry : entries) count = std::max(count, std::exp(std::min(-entry.scores[kDirect], 20.f)));
  return count;
}

float* own_scores(PhraseTable::Entry& entry, Arena& arena) {
  float* scores = arena.allocate<float>(entry.scores.size());
  std::copy(entry.scores.begin(), entry.scores.end(), scores);
  entry.scores = {scores, entry.scores.size()};
  return scores;
}

}  // namespace

void UpdatedPhraseTable::find(const PhraseKey& source, Entries& found) const {
  thread_local Entries added;
  trained_->find(source, found);
  added_->find(source, added);
  if (added.entries.empty()) return;

  const float added_count = kRepeats * source_count(added.entries);
  const float share = added_count / (added_count + source_count(found.entries));
  std::unordered_map<uint64_t, float> gains;
  for (const Entry& entry : added.entries)
    gains[hash_of_words(entry)] = share * std::exp(entry.scores[kDirect]);

  std::unordered_set<uint64_t> seen;
  for (Entry& entry : found.entries) {
    const auto gain = gains.find(hash_of_words(entry));
    if (gain != gains.end()) seen.insert(gain->first);
    float& direct = own_scores(entry, found.arena)[kDirect];
    direct = floored_log((1 - share) * std::exp(direct) + (gain == gains.end() ? 0 : gain->second));
  }
  for (Entry entry : added.entries) {
    const uint64_t words = hash_of_words(entry);
    if (seen.count(words)) continue;
    float* scores = own_scores(entry, found.arena);
    scores[kDirect] = floored_log(gains[words]);
    scores[kInverseLexical] += source.length() * std::log(kWordDiscount);
    scores[kDirectLexical] += entry.tokens.size() * std::log(kWordDiscount);
    entry.tokens = found.arena.copy(entry.tokens);
    found.entries.push_back(entry);
  }
}

}  // namespace tartib::tables
