// A trained tagger, parser and labeller, and their file.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "dependency/classifier.hpp"
#include "dependency/tokens.hpp"
#include "dependency/tree.hpp"

namespace tartib::dependency {

constexpr unsigned kClassifierBits = 22, kParserBits = 23;

// What is settled before training.
struct Inventory {
  std::string language;                   // decides how words are turned into forms
  std::vector<std::string> tags, labels;  // from 1 to kMostClasses of each
  Clusters clusters;
};

struct Model {
  Inventory inventory;
  Weights tagger, parser, labeller;

  static Model load(const std::string& path);
  void write(std::function<void(std::string_view)> sink) const;

  // `forms` are the `words`, normalised. Any number of threads may parse at once.
  Tree parse(std::vector<std::string> words, const std::vector<std::string>& forms) const;
};

}  // namespace tartib::dependency
