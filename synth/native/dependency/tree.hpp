// A sentence with its tags and labelled dependency tree.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace tartib::dependency {

constexpr int kRoot = -1;

// The four are equally long. Heads count from 0, and unless the tree is empty exactly one is kRoot.
struct Tree {
  std::vector<std::string> words, tags;
  std::vector<int> heads;
  std::vector<std::string> labels;

  int size() const { return static_cast<int>(words.size()); }
};

// The first word that keeps `heads` from being a tree, and what is wrong with it.
std::optional<std::pair<int, std::string>> find_flaw(const std::vector<int>& heads);
// Throws unless `tree` is a tree whose strings can be fields of CoNLL-U.
void check(const Tree& tree);

// The dependents of each word, from left to right.
std::vector<std::vector<int>> dependents_of(const std::vector<int>& heads);
// Each word comes before its descendants, which follow it in one run. Words that no root reaches are left
// out.
std::vector<int> preorder(const std::vector<int>& heads);

}  // namespace tartib::dependency
