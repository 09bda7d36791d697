#include "ordering/future_cost.hpp"

#include <algorithm>
#include <cmath>

namespace tartib::ordering {
namespace {

constexpr int kRounds = 20;

}  // namespace

std::vector<Potentials> balance(const std::vector<float>& gains, int count) {
  std::vector<double> odds(gains.size()), rows(count), columns(count, 1);
  std::transform(gains.begin(), gains.end(), odds.begin(), [](double gain) { return std::exp(gain); });
  for (int round = 0; round < kRounds; ++round) {
    for (int first = 0; first < count; ++first) {
      rows[first] = 0;
      for (int second = 0; second < count; ++second)
        rows[first] += odds[first * count + second] / columns[second];
    }
    std::fill(columns.begin(), columns.end(), 0);
    for (int first = 0; first < count; ++first) {
      for (int second = 0; second < count; ++second)
        columns[second] += odds[first * count + second] / rows[first];
    }
  }
  std::vector<Potentials> potentials;
  for (int word = 0; word < count; ++word) {
    potentials.push_back(
        {static_cast<float>(std::log(rows[word])), static_cast<float>(std::log(columns[word]))});
  }
  return potentials;
}

}  // namespace tartib::ordering
