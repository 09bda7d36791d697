// A table of words, an array of 1-grams, and a table for each higher order. Tables hold only hashes.
#include <algorithm>
#include <cmath>
#include <optional>

#include "lm/kenlm_tables.hpp"

namespace tartib::lm {
namespace {

// Each bucket is a 64-bit key, which is 0 if it is free, and a value. Collisions go to the next bucket.
class ProbingTable {
 public:
  ProbingTable(Bytes& rest, uint64_t entries, float multiplier, size_t value_size)
      : count_(std::max(entries + 1, static_cast<uint64_t>(multiplier * static_cast<float>(entries)))),
        width_(sizeof(uint64_t) + value_size),
        buckets_(rest.take(count_, width_)) {}

  // The bytes from its value on.
  std::optional<Bytes> find(uint64_t key) const {
    for (uint64_t tried = 0, index = key % count_; tried < count_; ++tried) {
      Bytes bucket = buckets_.from(index * width_);
      const auto own = bucket.take<uint64_t>();
      if (own == key) return bucket;
      if (own == 0) break;
      if (++index == count_) index = 0;
    }
    return std::nullopt;
  }

 private:
  uint64_t count_;
  size_t width_;
  Bytes buckets_;
};

class ProbingTables final : public KenLmTables {
 public:
  ProbingTables(Bytes rest, Span<uint64_t> counts, float multiplier, bool has_rest_costs)
      : width_((2 + has_rest_costs) * sizeof(float)),
        words_(rest = rest.from(kVocabularyHeader), counts[0], multiplier, sizeof(WordId)),
        unigrams_(rest.take(counts[0] + 1, width_)) {
    for (size_t n = 2; n <= counts.size(); ++n) {
      higher_.emplace_back(rest, counts[n - 1], multiplier, n < counts.size() ? width_ : sizeof(float));
    }
  }

  WordId id(uint64_t hash) const override {
    const std::optional<Bytes> found = words_.find(hash);
    return found ? found->at<WordId>(0) : kUnknownWord;
  }

  size_t find(Span<WordId> reversed, NgramWeights* weights) const override {
    uint64_t key = reversed[0];
    weights[0] = read(unigrams_.from(key * width_), true);
    for (size_t n = 1; n < reversed.size(); ++n) {
      key = (key * 8978948897894561157u) ^ (uint64_t{1 + reversed[n]} * 17894857484156487943u);
      const std::optional<Bytes> found = higher_[n - 1].find(key);
      if (!found) return n;
      weights[n] = read(*found, n < higher_.size());
    }
    return reversed.size();
  }

 private:
  static constexpr size_t kVocabularyHeader = 8;

  // KenLM keeps a flag in the sign of the probability.
  static NgramWeights read(Bytes value, bool has_backoff) {
    return {-std::abs(value.at<float>(0)), has_backoff ? value.at<float>(1) : -0.f};
  }

  size_t width_;  // of the weights of an n-gram below the highest order
  ProbingTable words_;
  Bytes unigrams_;
  std::vector<ProbingTable> higher_;
};

}  // namespace

std::unique_ptr<KenLmTables> probing_tables(Bytes body, Span<uint64_t> counts, float multiplier,
                                            bool has_rest_costs) {
  body.require(multiplier >= 1 && multiplier < 1000);
  return std::make_unique<ProbingTables>(body, counts, multiplier, has_rest_costs);
}

}  // namespace tartib::lm
