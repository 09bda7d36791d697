// BLEU-4 in two steps: counts for each sentence, and a score from their sums.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/hash_table.hpp"

namespace tartib::tuning {

constexpr int kBleuOrder = 4;

struct BleuCounts {
  std::array<int32_t, kBleuOrder> matches{};  // clipped
  std::array<int32_t, kBleuOrder> ngrams{};   // of the hypothesis; the first is its length
  int32_t reference_length = 0;               // the closest, or the shorter of two

  BleuCounts& operator+=(const BleuCounts& other) { return add(other, 1); }
  BleuCounts& operator-=(const BleuCounts& other) { return add(other, -1); }
  friend BleuCounts operator+(BleuCounts a, const BleuCounts& b) { return a += b; }
  friend bool operator==(const BleuCounts& a, const BleuCounts& b) {
    return a.matches == b.matches && a.ngrams == b.ngrams && a.reference_length == b.reference_length;
  }

 private:
  BleuCounts& add(const BleuCounts& other, int sign) {
    for (int n = 0; n < kBleuOrder; ++n) matches[n] += sign * other.matches[n];
    for (int n = 0; n < kBleuOrder; ++n) ngrams[n] += sign * other.ngrams[n];
    reference_length += sign * other.reference_length;
    return *this;
  }
};

// From 0 to 1, as moses_ext.metrics defines it: orders that the hypotheses are too short for are left out,
// and those with no match count half of one, then a quarter, and so on.
double bleu(const BleuCounts& counts);

// Lin and Och's (2004) BLEU+1 for one sentence, against a reference `stretch` times as long as the real one.
double sentence_bleu(const BleuCounts& counts, double stretch);

// The references of one sentence. Empty ones are ignored.
class References {
 public:
  explicit References(const std::vector<std::string>& texts);
  BleuCounts count(std::string_view hypothesis) const;

 private:
  struct Slot {
    uint64_t hash = 0;  // of the n-gram
    int32_t most = 0;   // occurrences in any one reference

    bool empty() const { return most == 0; }
  };

  HashTable<Slot> ngrams_;
  std::vector<int32_t> lengths_;  // rising
};

}  // namespace tartib::tuning
