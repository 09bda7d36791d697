#include "tuning/pool.hpp"

#include <algorithm>

#include "base/hash.hpp"

namespace tartib::tuning {
namespace {

template <class T>
uint64_t hash_of(Span<T> items) {
  return hash_bytes({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)});
}

}  // namespace

void Candidates::add(std::string_view text, Span<float> dense, SparseValues sparse) {
  const BleuCounts counts = references_.count(text);
  std::sort(sparse.begin(), sparse.end());
  const uint64_t values = hash_combine(hash_of(dense), hash_of<SparseValues::value_type>(sparse));
  if (!hashes_.insert(hash_combine(values, hash_of(Span(&counts, 1)))).second) return;

  if (size() == 0) origin_.assign(dense.begin(), dense.end());
  if (size() % kBlock == 0) blocks_.resize(blocks_.size() + dense.size());
  Block* blocks = blocks_.data() + blocks_.size() - dense.size();
  for (size_t i = 0; i < dense.size(); ++i) blocks[i][size() % kBlock] = dense[i] - origin_[i];
  counts_.push_back(counts);
  sparse_.insert(sparse_.end(), sparse.begin(), sparse.end());
  sparse_starts_.push_back(sparse_.size());
}

void Candidates::score(const Weights& weights, double* scores) const {
  const size_t count = size();
  std::vector<std::pair<size_t, float>> terms;
  terms.reserve(origin_.size());
  for (size_t feature = 0; feature < origin_.size(); ++feature) {
    if (weights[feature] != 0) terms.emplace_back(feature, weights[feature]);
  }
  const Block* blocks = blocks_.data();
  for (size_t first = 0; first < count; first += kBlock, blocks += origin_.size()) {
    Block sums{};
    for (const auto& [feature, weight] : terms) {
      for (size_t i = 0; i < kBlock; ++i) sums[i] += weight * blocks[feature][i];
    }
    std::copy_n(sums.begin(), std::min(kBlock, count - first), scores + first);
  }
  if (sparse_.empty()) return;
  for (size_t candidate = 0; candidate < count; ++candidate) {
    for (size_t i = sparse_starts_[candidate]; i < sparse_starts_[candidate + 1]; ++i) {
      scores[candidate] += weights[sparse_[i].first] * sparse_[i].second;
    }
  }
}

SparseValues Candidates::difference(size_t a, size_t b) const {
  SparseValues first, result;
  for_each_value(a, [&](uint32_t feature, float value) { first.emplace_back(feature, value); });
  auto next = first.begin();
  for_each_value(b, [&](uint32_t feature, float value) {
    while (next != first.end() && next->first < feature) result.push_back(*next++);
    const float other = next != first.end() && next->first == feature ? (next++)->second : 0;
    result.emplace_back(feature, other - value);
  });
  result.insert(result.end(), next, first.end());
  const auto is_zero = [](const auto& entry) { return entry.second == 0; };
  result.erase(std::remove_if(result.begin(), result.end(), is_zero), result.end());
  return result;
}

size_t best_of(Span<double> scores) {
  return std::max_element(scores.begin(), scores.end()) - scores.begin();
}

Pool::Pool(const std::vector<std::vector<std::string>>& references, size_t dense_count)
    : dense_count_(dense_count) {
  for (const std::vector<std::string>& texts : references) sentences_.emplace_back(texts, dense_count);
}

void Pool::add(size_t sentence, const std::vector<std::string_view>& texts, const std::vector<float>& dense,
               std::vector<SparseValues> sparse) {
  for (size_t i = 0; i < texts.size(); ++i) {
    sentences_[sentence].add(texts[i], Span(dense).subspan(i * dense_count_, dense_count_),
                             std::move(sparse[i]));
  }
}

size_t Pool::size() const {
  size_t total = 0;
  for (const Candidates& candidates : sentences_) total += candidates.size();
  return total;
}

std::vector<size_t> Pool::choices(const Weights& weights) const {
  std::vector<size_t> result;
  std::vector<double> scores;
  for (const Candidates& candidates : sentences_) {
    scores.resize(candidates.size());
    candidates.score(weights, scores.data());
    result.push_back(best_of(scores));
  }
  return result;
}

BleuCounts Pool::counts(const std::vector<size_t>& choices) const {
  BleuCounts total;
  for (size_t i = 0; i < sentences_.size(); ++i) total += sentences_[i].counts(choices[i]);
  return total;
}

BleuCounts Pool::count(const std::vector<std::string_view>& texts) const {
  BleuCounts total;
  for (size_t i = 0; i < sentences_.size(); ++i) total += sentences_[i].references().count(texts[i]);
  return total;
}

bool Pool::has_matches() const {
  for (const Candidates& candidates : sentences_) {
    for (size_t i = 0; i < candidates.size(); ++i) {
      if (candidates.counts(i).matches[0] > 0) return true;
    }
  }
  return false;
}

bool Pool::offers_choice(const std::vector<bool>& tuneable) const {
  for (const Candidates& candidates : sentences_) {
    bool counts_differ = false, values_differ = false;
    for (size_t i = 1; i < candidates.size(); ++i) {
      counts_differ |= !(candidates.counts(i) == candidates.counts(0));
      for (const auto& [feature, value] : candidates.difference(i, 0)) values_differ |= tuneable[feature];
      if (counts_differ && values_differ) return true;
    }
  }
  return false;
}

}  // namespace tartib::tuning
