// A sentence with its tags and labelled dependency tree.
#pragma once

#include <string>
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

}  // namespace tartib::dependency
