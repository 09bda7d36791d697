// A feed-forward network that says how much a configuration raises the probability of the next word and tag.
// synth/ordering/network.py trains it.
#pragma once

#include "base/span.hpp"
#include "network/matrix.hpp"
#include "ordering/configuration.hpp"

namespace tartib::ordering::transition {

// The words that the network sees: the last ones, and those at the top of the stack.
constexpr size_t kWindow = 10;
// For each word of a projective tree in turn, the positions in the window that it is shifted from, or kNone.
std::vector<int> windows(const std::vector<int>& heads);

// What it is told of the bag.
constexpr size_t kSituations = 18;
int situation(int remaining, bool is_question);

// A word is the sum of the embeddings of its token and of its tag, whose row is its number. Row 0 is no word.
//   hidden = max(0, situation + Σ word at each place in the window · input of that place)
//   score = next word · output · (hidden, 1)
struct ShiftNetwork {
  size_t word_size, hidden_size;
  std::vector<float> embeddings, situations;
  network::Weights input, output;
};

// All that depends on one word alone is worked out once for a bag.
class ShiftScorer {
 public:
  // `shifts` lists each token with each of its tags, in the order of the bag.
  ShiftScorer(const ShiftNetwork& network, const Bag& bag, Span<Word> shifts);

  // One score for each shift, valid until the next call.
  const float* score_shifts(const Configuration& state);

 private:
  const ShiftNetwork& network_;
  Span<Word> shifts_;
  int size_;
  bool is_question_ = false;
  std::vector<int> first_shifts_;
  std::vector<float> words_;   // of each shift, and then of no word
  std::vector<float> inputs_;  // of the same, at each place in the window
  network::Weights outputs_;   // a column for each shift
  std::vector<float> hidden_, scores_;
};

}  // namespace tartib::ordering::transition
