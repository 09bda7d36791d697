// A greedy left-to-right tagger. Where it is unsure it offers several tags, and the parser chooses.
#pragma once

#include <array>
#include <vector>

#include "dependency/classifier.hpp"
#include "dependency/tokens.hpp"

namespace tartib::dependency {

// Best first.
struct TagChoices {
  static constexpr int kMost = 3;
  int size;
  std::array<Class, kMost> tags;
  std::array<uint8_t, kMost> doubts;  // how far each scores below the best, in a few bands
};

std::vector<TagChoices> propose_tags(const Weights& weights, int tag_count, const Tokens& tokens);
void learn_tags(Learner& learner, int tag_count, const Tokens& tokens, const std::vector<Class>& gold);

}  // namespace tartib::dependency
