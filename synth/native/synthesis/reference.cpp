#include "synthesis/reference.hpp"

namespace tartib::synthesis {
namespace {

using tuning::kBleuOrder;

constexpr float kWordCost = 0.25f, kNgramGain[kBleuOrder] = {0.4f, 0.3f, 0.3f, 0.3f}, kArcGain = 0.1f;

std::string text_of(const dependency::Tree& tree) {
  std::string text;
  for (const std::string& word : tree.words) text.append(word) += ' ';
  return text;
}

}  // namespace

Reference::Reference(const dependency::Tree& tree) : tree_(tree), references_({text_of(tree)}) {
  std::vector<Symbol> words;
  for (const std::string& word : tree.words) words.push_back(symbol(word));
  for (int start = 0; start < tree.size(); ++start) {
    uint64_t ngram = 0;
    for (int end = start; end < std::min(start + kBleuOrder, tree.size()); ++end) {
      ngrams_.insert(ngram = hash_combine(ngram, words[end]));
    }
    if (const int head = tree.heads[start]; head != dependency::kRoot) {
      arcs_.insert(learning::feature(head < start ? kLeft : kRight, words[head], words[start]));
    }
  }
}

tuning::BleuCounts Reference::counts(const Hypothesis& hypothesis) const {
  return references_.count(Derivation(hypothesis).text());
}

int Reference::shared_arcs(const Hypothesis& hypothesis) const {
  const Join& join = hypothesis.join;
  return hypothesis.is_word() ? 0 : has_arc(join) + shared_arcs(join.left()) + shared_arcs(join.right());
}

float Reference::gain(Token word) const {
  return kNgramGain[0] * ngrams_.count(hash_combine(0, word.word)) - kWordCost;
}

float Reference::gain(const Join& join) const {
  const Hypothesis &left = join.left(), &right = join.right();
  float gain = kArcGain * has_arc(join);
  for (int before = 1; before < kBleuOrder && before <= left.size(); ++before) {
    uint64_t ngram = 0;
    for (int i = left.size() - before; i < left.size(); ++i) ngram = hash_combine(ngram, left.words[i].word);
    for (int after = 0; before + after < kBleuOrder && after < right.size(); ++after) {
      if (ngrams_.count(ngram = hash_combine(ngram, right.words[after].word))) {
        gain += kNgramGain[before + after];
      } else if (after == 0) {
        return gain;  // no longer n-gram can match either
      } else {
        break;
      }
    }
  }
  return gain;
}

bool Reference::has_arc(const Join& join) const {
  return arcs_.count(
      learning::feature(join.head_side, join.head().head_word().word, join.modifier().head_word().word));
}

}  // namespace tartib::synthesis
