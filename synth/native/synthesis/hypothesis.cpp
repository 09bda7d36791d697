#include "synthesis/hypothesis.hpp"

namespace tartib::synthesis {
namespace {

// Appends the leaves, and returns the position of the head's.
int collect(const Hypothesis& hypothesis, Derivation& derivation) {
  if (hypothesis.leaves == 1) {
    derivation.leaves.push_back(hypothesis.first);
    derivation.heads.push_back(dependency::kRoot);
    return derivation.leaves.size() - 1;
  }
  const Join& join = hypothesis.join;
  const int heads[] = {collect(join.left(), derivation), collect(join.right(), derivation)};
  return derivation.heads[heads[opposite(join.head_side)]] = heads[join.head_side];
}

}  // namespace

Derivation::Derivation(const Hypothesis& hypothesis) { collect(hypothesis, *this); }

std::string Derivation::text() const {
  std::string text;
  for (const Option* leaf : leaves) {
    for (const TargetWord& word : leaf->words) text.append(text.empty() ? "" : " ").append(word.text);
  }
  return text;
}

}  // namespace tartib::synthesis
