#include "dependency/tree.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace tartib::dependency {

std::optional<std::pair<int, std::string>> find_flaw(const std::vector<int>& heads) {
  const int size = heads.size();
  for (int word = 0, roots = 0; word < size; ++word) {
    if (heads[word] < kRoot || heads[word] >= size) return {{word, "has a head outside the sentence"}};
    if (heads[word] == kRoot && ++roots > 1) return {{word, "is a second root"}};
  }
  std::vector<bool> seen(size);
  for (int word : preorder(heads)) seen[word] = true;
  int word = std::find(seen.begin(), seen.end(), false) - seen.begin();
  if (word == size) return std::nullopt;
  for (; !seen[word]; word = heads[word]) seen[word] = true;
  return {{word, "is in a cycle of heads"}};
}

void check(const Tree& tree) {
  const size_t size = tree.words.size();
  if (tree.tags.size() != size || tree.heads.size() != size || tree.labels.size() != size) {
    throw Error("the lists of a tree differ in length; give a tag, a head and a label for each word");
  }
  for (const auto* fields : {&tree.words, &tree.tags, &tree.labels}) {
    for (const std::string& field : *fields) {
      if (field.empty() || field.find_first_of("\t\n") != std::string::npos) {
        throw Error("a word, tag or label is empty, or holds a tab or a line break; remove it");
      }
    }
  }
  if (const auto flaw = find_flaw(tree.heads)) {
    throw Error("word " + std::to_string(flaw->first) + " " + flaw->second +
                "; count heads from 0, and give the one root -1");
  }
}

std::vector<std::vector<int>> dependents_of(const std::vector<int>& heads) {
  std::vector<std::vector<int>> dependents(heads.size());
  for (size_t word = 0; word < heads.size(); ++word) {
    if (heads[word] != kRoot) dependents[heads[word]].push_back(word);
  }
  return dependents;
}

std::vector<int> preorder(const std::vector<int>& heads) {
  const auto dependents = dependents_of(heads);
  std::vector<int> order, waiting;
  const auto root = std::find(heads.begin(), heads.end(), kRoot);
  if (root != heads.end()) waiting.push_back(root - heads.begin());
  while (!waiting.empty()) {
    const int word = order.emplace_back(waiting.back());
    waiting.pop_back();
    waiting.insert(waiting.end(), dependents[word].begin(), dependents[word].end());
  }
  return order;
}

}  // namespace tartib::dependency
