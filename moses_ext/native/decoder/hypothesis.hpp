// A partial translation.
#pragma once

#include "decoder/model.hpp"

namespace tartib::decoder {

struct Hypothesis {
  const Hypothesis* previous;  // nullptr for the empty hypothesis
  const Option* option;
  Range range;
  float score;
  float priority;    // the score and an estimate of all that is still to pay
  std::byte* state;  // of all the features
  uint64_t coverage_hash;
  // A list of the worse ways into the same state, kept for n-best lists.
  Hypothesis* next_alternative;
  // Set when the hypothesis' stack is closed.
  const Progress* progress;
};

}  // namespace tartib::decoder
