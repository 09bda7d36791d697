#include "preordering/pairs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace tartib::preordering {
namespace {

constexpr int kBucket[kWindow + 1] = {0, 0, 1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7, 7, 7, 7};
constexpr float kLimit = 15;  // of what goes into an exponential

using Heads = std::array<float, Word::kHeads>;

float bounded_exp(float x) { return std::exp(std::clamp(x, -kLimit, kLimit)); }

std::vector<Heads> boundary_weights(const Word* words, int length) {
  std::vector<Heads> weights(length);
  for (int i = 0; i < length; ++i)
    std::transform(words[i].height, std::end(words[i].height), weights[i].begin(), bounded_exp);
  return weights;
}

// The pairs of one word with the words on its right, by distance.
struct Row {
  Row(const Word* words, const Heads* weights, int words_left) : size(std::min(kWindow, words_left - 1)) {
    Heads total{}, votes{};
    for (int d = 1; d <= size; ++d) {
      float odds = words[0].left_bias[kBucket[d]] + words[d].right_bias[kBucket[d]];
      for (int k = 0; k < Word::kSize; ++k) odds += words[0].as_left[k] * words[d].as_right[k];
      for (int h = 0; h < Word::kHeads; ++h) {
        totals[d][h] = total[h] += weights[d][h];
        votes[h] += weights[d][h] * words[d].vote[h];
        odds += means[d][h] = votes[h] / total[h];
      }
      swaps[d] = 1 / (1 + bounded_exp(-odds));
    }
  }

  int size;
  float swaps[kWindow + 1];
  Heads totals[kWindow + 1], means[kWindow + 1];
};

}  // namespace

void predict_swaps(const Word* words, int length, float* swaps) {
  const std::vector<Heads> weights = boundary_weights(words, length);
  for (int i = 0; i < length; ++i) {
    const Row row(words + i, &weights[i], length - i);
    std::copy_n(row.swaps + 1, row.size, swaps + static_cast<size_t>(i) * kWindow);
  }
}

void add_loss(const Word* words, const int* places, int length, Word* gradients, Loss& loss) {
  const std::vector<Heads> weights = boundary_weights(words, length);
  for (int i = 0; i < length; ++i) {
    if (places[i] < 0) continue;
    const Row row(words + i, &weights[i], length - i);
    Heads shares{}, mean_shares{};  // summed over the pairs that reach past the boundary
    for (int d = row.size, j = i + d; d > 0; --d, --j) {
      if (places[j] >= 0 && places[j] != places[i]) {
        const bool swapped = places[j] < places[i];
        const float weight = 1 / std::sqrt(static_cast<float>(d)), error = weight * (row.swaps[d] - swapped);
        loss.nats -= weight * std::log(swapped ? row.swaps[d] : 1 - row.swaps[d]);
        loss.weight += weight;
        gradients[i].left_bias[kBucket[d]] += error;
        gradients[j].right_bias[kBucket[d]] += error;
        for (int k = 0; k < Word::kSize; ++k) {
          gradients[i].as_left[k] += error * words[j].as_right[k];
          gradients[j].as_right[k] += error * words[i].as_left[k];
        }
        for (int h = 0; h < Word::kHeads; ++h) {
          shares[h] += error / row.totals[d][h];
          mean_shares[h] += error / row.totals[d][h] * row.means[d][h];
        }
      }
      for (int h = 0; h < Word::kHeads; ++h) {
        gradients[j].vote[h] += weights[j][h] * shares[h];
        gradients[j].height[h] += weights[j][h] * (words[j].vote[h] * shares[h] - mean_shares[h]);
      }
    }
  }
}

}  // namespace tartib::preordering
