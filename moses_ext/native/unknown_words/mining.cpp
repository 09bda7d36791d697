#include "unknown_words/mining.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "base/hash.hpp"
#include "base/interrupt.hpp"

namespace tartib::unknown_words {
namespace {

constexpr double kFirstShare = 0.2;
constexpr double kFirstLengths[kLongestSpelling + 1] = {0.1, 0.5, 0.25, 0.1, 0.05};
// Taken off each unit's count, so that a unit which only one pair has cannot make that pair a
// transliteration.
constexpr double kDiscount = 0.9;
constexpr double kPriorCount = 100;

using Shares = std::unordered_map<uint32_t, double>;

template <class Side>
Shares letter_shares(const std::vector<std::pair<Letters, Letters>>& pairs, Side side) {
  Shares shares;
  double total = 0;
  for (const auto& pair : pairs) {
    for (const uint32_t letter : pair.*side) ++shares[letter];
    total += (pair.*side).size();
  }
  for (auto& [letter, share] : shares) share /= total;
  return shares;
}

// A unit is a source letter with the target letters that spell it. The ways to cut a pair into units are the
// paths through a grid, whose nodes count the letters read on each side.
class Miner {
 public:
  explicit Miner(const std::vector<std::pair<Letters, Letters>>& pairs) : pairs_(pairs) {
    Shares sources = letter_shares(pairs, &std::pair<Letters, Letters>::first);
    Shares targets = letter_shares(pairs, &std::pair<Letters, Letters>::second);
    std::unordered_map<uint64_t, uint32_t> ids;
    for (const auto& pair : pairs) {
      const Letters &source = pair.first, &target = pair.second;  // C++17 cannot capture structured bindings
      check_interrupt(unrelated_.size());
      double chance = 1;
      for (const uint32_t letter : source) chance *= sources[letter];
      for (const uint32_t letter : target) chance *= targets[letter];
      unrelated_.push_back(chance);
      first_unit_.push_back(units_.size());
      for_each_edge(source.size(), target.size(), [&](size_t i, size_t j, size_t length) {
        uint64_t hash = hash_combine(1, source[i]);
        for (size_t k = j; k < j + length; ++k) hash = hash_combine(hash, target[k]);
        const auto [found, is_new] = ids.try_emplace(hash, ids.size());
        units_.push_back(found->second);
        if (!is_new) return;
        priors_.push_back(sources[source[i]] * kFirstLengths[length]);
        for (size_t k = j; k < j + length; ++k) priors_.back() *= targets[target[k]];
      });
    }
    probabilities_ = priors_;
  }

  void iterate() {
    std::vector<double> counts(priors_.size()), backward;
    double transliterations = 0;
    for (size_t pair = 0; pair < pairs_.size(); ++pair) {
      check_interrupt(pair);
      const double posterior = this->posterior(pair);
      transliterations += posterior;
      if (posterior < 1e-4) continue;
      backward.assign(forward_.size(), 0);
      backward.back() = posterior / forward_.back();
      for (auto edge = edges_.rbegin(); edge != edges_.rend(); ++edge) {
        const double onwards = probabilities_[edge->unit] * backward[edge->to];
        backward[edge->from] += onwards;
        counts[edge->unit] += forward_[edge->from] * onwards;
      }
    }
    share_ = transliterations / pairs_.size();
    for (double& count : counts) count = std::max(count - kDiscount, 0.);
    const double total = std::accumulate(counts.begin(), counts.end(), kPriorCount);
    for (size_t unit = 0; unit < counts.size(); ++unit)
      probabilities_[unit] = (counts[unit] + kPriorCount * priors_[unit]) / total;
  }

  // That the pair is a transliteration. Leaves its grid in edges_ and forward_.
  double posterior(size_t pair) {
    const size_t rows = pairs_[pair].first.size(), columns = pairs_[pair].second.size();
    edges_.clear();
    const uint32_t* unit = units_.data() + first_unit_[pair];
    for_each_edge(rows, columns, [&](size_t i, size_t j, size_t length) {
      edges_.push_back({i * (columns + 1) + j, (i + 1) * (columns + 1) + j + length, *unit++, int(length)});
    });
    forward_.assign((rows + 1) * (columns + 1), 0);
    forward_[0] = 1;
    for (const Edge& edge : edges_) forward_[edge.to] += forward_[edge.from] * probabilities_[edge.unit];
    const double spelled = share_ * forward_.back();
    return spelled > 0 ? spelled / (spelled + (1 - share_) * unrelated_[pair]) : 0;
  }

  // The likeliest path through the latest grid.
  std::vector<int> lengths() const {
    std::vector<std::pair<double, const Edge*>> best(forward_.size(), {0, nullptr});
    best[0].first = 1;
    for (const Edge& edge : edges_) {
      const double probability = best[edge.from].first * probabilities_[edge.unit];
      if (probability > best[edge.to].first) best[edge.to] = {probability, &edge};
    }
    std::vector<int> lengths;
    for (const Edge* edge = best.back().second; edge; edge = best[edge->from].second)
      lengths.push_back(edge->length);
    return {lengths.rbegin(), lengths.rend()};
  }

 private:
  struct Edge {
    size_t from, to;
    uint32_t unit;
    int length;
  };

  // Visits, from the start on, the edges that lie on some whole path.
  template <class Visit>
  static void for_each_edge(size_t rows, size_t columns, Visit&& visit) {
    for (size_t i = 0; i < rows; ++i) {
      for (size_t j = 0; j <= std::min(columns, i * kLongestSpelling); ++j) {
        for (size_t length = 0; length <= std::min(kLongestSpelling, columns - j); ++length) {
          if (columns - j - length <= (rows - i - 1) * kLongestSpelling) visit(i, j, length);
        }
      }
    }
  }

  const std::vector<std::pair<Letters, Letters>>& pairs_;
  std::vector<uint32_t> units_;  // of every edge of every pair
  std::vector<size_t> first_unit_;
  std::vector<double> unrelated_, priors_, probabilities_, forward_;
  std::vector<Edge> edges_;
  double share_ = kFirstShare;
};

}  // namespace

std::vector<std::vector<int>> mine_transliterations(const std::vector<std::pair<Letters, Letters>>& pairs,
                                                    int iterations) {
  Miner miner(pairs);
  for (int i = 0; i < iterations && !pairs.empty(); ++i) miner.iterate();
  std::vector<std::vector<int>> lengths(pairs.size());
  for (size_t pair = 0; pair < pairs.size(); ++pair) {
    check_interrupt(pair);
    if (miner.posterior(pair) > 0.5) lengths[pair] = miner.lengths();
  }
  return lengths;
}

}  // namespace tartib::unknown_words
