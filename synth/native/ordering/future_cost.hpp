// What the unused words of a bag may still gain from each other.
#pragma once

#include <vector>

namespace tartib::ordering {

// A word's expected gain from the bigram that it begins, and from the one that it ends.
struct Potentials {
  float as_first = 0, as_second = 0;
};

// In a sentence each word has one successor and one predecessor. Relax that to an assignment, and scale
// exp(gains) to be doubly stochastic (Sinkhorn 1964): the scales are the assignment's soft dual prices.
// gains[first * count + second] is in nats, and -infinity for a bigram that cannot be; every row and column
// needs one that can.
std::vector<Potentials> balance(const std::vector<float>& gains, int count);

}  // namespace tartib::ordering
