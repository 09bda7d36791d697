// The derivations of a search, best first.
#pragma once

#include <queue>
#include <unordered_map>
#include <vector>

#include "decoder/hypothesis.hpp"

namespace tartib::decoder {

// The steps of a derivation in target order. Only their options and ranges are meaningful.
using Derivation = std::vector<const Hypothesis*>;

// Walking back from the goal, a derivation takes the best way into each state except at a few detours.
// Each derivation is an earlier one with one detour added or made worse, so only a few are queued for each
// that is asked for.
class Derivations {
 public:
  // `complete` is sorted, best first.
  explicit Derivations(Span<const Hypothesis*> complete);

  // False when there are no more.
  bool next(Derivation& derivation);

 private:
  using Ways = std::vector<const Hypothesis*>;  // into one state, best first

  struct Path {
    float score;
    int parent;  // the path without its last detour, or -1
    const Ways* ways;
    size_t way;  // taken at the last detour
    bool operator<(const Path& other) const { return score < other.score; }
  };

  const Ways& ways_into(const Hypothesis* state);

  Ways goal_;
  std::unordered_map<const Hypothesis*, Ways> ways_;
  std::vector<Path> taken_;
  std::priority_queue<Path> queue_;
};

}  // namespace tartib::decoder
