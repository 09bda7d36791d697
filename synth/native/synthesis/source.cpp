#include "synthesis/source.hpp"

#include <algorithm>

#include "learning/weights.hpp"

namespace tartib::synthesis {

Source::Source(const dependency::Tree& tree, Terms terms)
    : tree_(tree), terms_(terms), tokens_(size() + 2), labels_(size() + 2), depths_(size()) {
  for (int word = 0; word < size(); ++word) {
    tokens_[word + 1] = {symbol(tree.words[word]), symbol(tree.tags[word])};
    labels_[word + 1] = symbol(tree.labels[word]);
    for (int above = tree.heads[word]; above != dependency::kRoot; above = tree.heads[above]) ++depths_[word];
  }
  for (int from = 0; from < size(); ++from) {
    for (int to = 0; to < size(); ++to) paths_.push_back(find_path(from, to));
  }
}

int Source::roots(int start, int end) const {
  const auto heads = tree_.heads.begin();
  return std::count_if(heads + start, heads + end, [&](int head) { return head < start || head >= end; });
}

// Climbs from both ends until they meet.
Path Source::find_path(int from, int to) const {
  int ends[] = {from, to}, length = 0;
  uint64_t labels[2] = {}, tags[2] = {};
  for (; ends[0] != ends[1]; ++length) {
    const bool deeper = depth(ends[1]) > depth(ends[0]);
    int& word = ends[deeper];
    labels[deeper] = hash_combine(labels[deeper], label(word));
    tags[deeper] = hash_combine(tags[deeper], (*this)[word].tag);
    word = tree_.heads[word];
  }
  const uint64_t arcs = learning::feature(0, labels[0], labels[1]);
  return {length, static_cast<Symbol>(arcs),
          static_cast<Symbol>(learning::feature(arcs, tags[0], (*this)[ends[0]].tag, tags[1]))};
}

}  // namespace tartib::synthesis
