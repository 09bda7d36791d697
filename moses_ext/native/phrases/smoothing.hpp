// Phrase translation probabilities, plain or smoothed (Foster, Kuhn and Johnson 2006).
#pragma once

#include <array>
#include <cstdint>

namespace tartib {

enum class Smoothing { kNone, kGoodTuring, kKneserNey };

struct CountsOfCounts {
  uint64_t pairs = 0;                     // distinct phrase pairs
  std::array<uint64_t, 11> with_count{};  // how many of them were seen 1 to 10 times

  void add(uint64_t count) {
    ++pairs;
    if (count < with_count.size()) ++with_count[count];
  }
  void operator+=(const CountsOfCounts& other);
};

// The totals of a phrase over all its pairs.
struct Marginal {
  uint64_t count = 0, partners = 0;
};

// To give Moses' digits, this computes in single precision, and in the order in which Moses does.
class PhraseProbability {
 public:
  PhraseProbability(Smoothing smoothing, const CountsOfCounts& counts);

  // p(phrase | given), for a pair that was seen `count` times.
  float operator()(uint64_t count, Marginal phrase, Marginal given) const;
  // Whether the counts were too few to estimate a Kneser-Ney discount that some pair needs.
  bool fell_back() const { return fell_back_; }

 private:
  void estimate_good_turing(const CountsOfCounts& counts);
  void estimate_kneser_ney(const CountsOfCounts& counts);

  Smoothing smoothing_;
  float pairs_;
  std::array<float, 9> factors_{};    // Good-Turing, by count
  std::array<float, 4> discounts_{};  // Kneser-Ney, for the counts 1, 2, and 3 or more
  bool fell_back_ = false;
};

}  // namespace tartib
