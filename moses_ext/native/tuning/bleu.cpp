#include "tuning/bleu.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/hash.hpp"
#include "text/words.hpp"

namespace tartib::tuning {
namespace {

double brevity_penalty(double length, double reference_length) {
  return length < reference_length ? std::exp(1 - reference_length / length) : 1;
}

// Calls visit(hash, order - 1) for each n-gram.
template <class Visit>
void for_each_ngram(std::string_view text, Visit&& visit) {
  std::array<uint64_t, kBleuOrder> ending_here{};
  int longest = 0;
  for_each_word(text, [&](std::string_view word) {
    const uint64_t hash = hash_bytes(word);
    longest = std::min(longest + 1, kBleuOrder);
    for (int n = longest - 1; n >= 0; --n) {
      visit(ending_here[n] = hash_combine(n ? ending_here[n - 1] : 0, hash), n);
    }
  });
}

}  // namespace

double bleu(const BleuCounts& counts) {
  if (counts.matches[0] == 0) return 0;
  double matches = 1, ngrams = 1, in_place_of_none = 1;
  int order = 0;
  for (; order < kBleuOrder && counts.ngrams[order] > 0; ++order) {
    matches *= counts.matches[order] ? counts.matches[order] : (in_place_of_none /= 2);
    ngrams *= counts.ngrams[order];
  }
  const double product = matches / ngrams;
  const double mean = order == 4 ? std::sqrt(std::sqrt(product)) : std::pow(product, 1.0 / order);
  return mean * brevity_penalty(counts.ngrams[0], counts.reference_length);
}

double sentence_bleu(const BleuCounts& counts, double stretch) {
  if (counts.matches[0] == 0) return 0;
  double product = 1.0 * counts.matches[0] / counts.ngrams[0];
  for (int n = 1; n < kBleuOrder; ++n) product *= (counts.matches[n] + 1.0) / (counts.ngrams[n] + 1.0);
  return std::pow(product, 1.0 / kBleuOrder) *
         brevity_penalty(counts.ngrams[0], stretch * counts.reference_length);
}

References::References(const std::vector<std::string>& texts) {
  for (const std::string& text : texts) {
    int32_t length = 0;
    for_each_word(text, [&](std::string_view) { ++length; });
    if (length > 0) lengths_.push_back(length);
  }
  if (lengths_.empty()) lengths_.push_back(0);
  std::sort(lengths_.begin(), lengths_.end());

  const size_t words = std::accumulate(lengths_.begin(), lengths_.end(), size_t{0});
  ngrams_.clear(2 * kBleuOrder * (words + 1));
  for (const std::string& text : texts) {
    std::vector<int32_t> seen(ngrams_.capacity());
    for_each_ngram(text, [&](uint64_t ngram, int) {
      Slot& slot = ngrams_.find(ngram);
      const int32_t occurrences = ++seen[ngrams_.index_of(slot)];
      slot = {ngram, std::max(slot.most, occurrences)};
    });
  }
}

BleuCounts References::count(std::string_view hypothesis) const {
  BleuCounts counts;
  std::vector<int32_t> seen(ngrams_.capacity());
  for_each_ngram(hypothesis, [&](uint64_t ngram, int n) {
    const Slot& slot = ngrams_.find(ngram);
    const int32_t occurrences = ++seen[ngrams_.index_of(slot)];
    ++counts.ngrams[n];
    counts.matches[n] += occurrences <= slot.most;  // clipping
  });
  counts.reference_length = *std::min_element(lengths_.begin(), lengths_.end(), [&](int32_t a, int32_t b) {
    return std::abs(a - counts.ngrams[0]) < std::abs(b - counts.ngrams[0]);
  });
  return counts;
}

}  // namespace tartib::tuning
