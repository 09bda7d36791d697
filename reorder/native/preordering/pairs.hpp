// The pre-ordering network's last step: from its outputs for each word to the order of each pair of words.
//
// The log odds that words i < j change places are the sum of
//   - the product of a vector of i and a vector of j;
//   - a bias of each word for how far apart they are;
//   - for each head, a weighted mean of the votes of the word boundaries between them. In a tree, the highest
//     boundary between two words decides their order, and the weights let the network learn which that is.
#pragma once

#include <cstddef>

namespace tartib::preordering {

constexpr int kWindow = 20;  // the farthest pairs

// The network's output for one word. The boundary is the one on its left.
struct Word {
  static constexpr int kSize = 24, kDistances = 8, kHeads = 4;
  float as_left[kSize], as_right[kSize];
  float left_bias[kDistances], right_bias[kDistances];
  float height[kHeads], vote[kHeads];
};
constexpr size_t kOutputs = sizeof(Word) / sizeof(float);

// Writes to swaps[i * kWindow + d - 1] the probability that word i + d is translated before word i.
void predict_swaps(const Word* words, int length, float* swaps);

struct Loss {
  double nats = 0, weight = 0;
};

// The cross-entropy of the pairs whose `places` in the target differ; a negative place is unknown. A pair
// weighs 1 / sqrt(distance). Adds the gradient to `gradients`.
void add_loss(const Word* words, const int* places, int length, Word* gradients, Loss& loss);

}  // namespace tartib::preordering
