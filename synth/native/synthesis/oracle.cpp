// The arcs between options are the reference's, so a derivation is just a way to cut the reference into
// options that share no source word. They are found from left to right, with a beam of coverages at each cut.
#include "synthesis/oracle.hpp"

namespace tartib::synthesis {
namespace {

using dependency::kRoot;
using dependency::Tree;

constexpr size_t kBeam = 64;

// Whether the option is the reference's words from `start` on, as a head with complete dependents.
bool fits(const Hypothesis& leaf, const Tree& reference, int start) {
  const Span<TargetWord> words = leaf.first->words;
  const int end = start + leaf.size(), head = start + leaf.head;
  if (end > reference.size()) return false;
  for (int word = start; word < end; ++word) {
    if (words[word - start].text != reference.words[word]) return false;
  }
  const auto inside = [&](int word) { return start <= word && word < end; };
  for (int word = 0; word < reference.size(); ++word) {
    const int its_head = reference.heads[word];
    if (inside(word) && word != head ? its_head != start + words[word - start].head
                                     : inside(its_head) && (word == head || its_head != head)) {
      return false;
    }
  }
  return words[leaf.head].tag == protect(reference.tags[head]);
}

struct Prefix {
  const Prefix* previous;
  const Hypothesis* leaf;
  Coverage coverage;
  int covered;
  float score;
};

void prune(std::vector<Prefix>& prefixes) {
  std::stable_sort(prefixes.begin(), prefixes.end(), [](const Prefix& a, const Prefix& b) {
    return std::pair(a.covered, a.score) > std::pair(b.covered, b.score);
  });
  std::unordered_set<uint64_t> seen;
  std::vector<Prefix> kept;
  for (const Prefix& prefix : prefixes) {
    if (kept.size() < kBeam && seen.insert(prefix.coverage.hash()).second) kept.push_back(prefix);
  }
  prefixes = std::move(kept);
}

Derivation derivation_of(const Prefix& whole, const Tree& reference) {
  std::vector<const Hypothesis*> leaves;
  for (const Prefix* prefix = &whole; prefix->leaf; prefix = prefix->previous) leaves.push_back(prefix->leaf);
  std::reverse(leaves.begin(), leaves.end());
  Derivation derivation;
  std::vector<int> leaf_of_word;
  for (const Hypothesis* leaf : leaves) {
    derivation.heads.push_back(reference.heads[leaf_of_word.size() + leaf->head]);
    leaf_of_word.insert(leaf_of_word.end(), leaf->size(), derivation.leaves.size());
    derivation.leaves.push_back(leaf->first);
  }
  for (int& head : derivation.heads) head = head == kRoot ? kRoot : leaf_of_word[head];
  return derivation;
}

}  // namespace

std::optional<Derivation> find_oracle(const Synthesizer& synthesizer, const Tree& reference,
                                      int least_covered) {
  Arena arena;
  std::vector<std::vector<Prefix>> ending_at(reference.size() + 1);
  ending_at[0].push_back({nullptr, nullptr, Coverage(synthesizer.source().size(), arena), 0, 0});
  for (int cut = 0; cut < reference.size(); ++cut) {
    prune(ending_at[cut]);
    for (const Candidate& candidate : synthesizer.leaves()) {
      const Hypothesis& leaf = candidate.join.left();
      if (ending_at[cut].empty() || !fits(leaf, reference, cut)) continue;
      for (const Prefix& prefix : ending_at[cut]) {
        if (prefix.coverage.overlaps(leaf.coverage)) continue;
        ending_at[cut + leaf.size()].push_back({&prefix, &leaf, prefix.coverage.with(leaf.coverage, arena),
                                                prefix.covered + leaf.covered, prefix.score + leaf.score});
      }
    }
  }
  prune(ending_at.back());
  if (ending_at.back().empty() || ending_at.back()[0].covered < least_covered) return std::nullopt;
  return derivation_of(ending_at.back()[0], reference);
}

}  // namespace tartib::synthesis
