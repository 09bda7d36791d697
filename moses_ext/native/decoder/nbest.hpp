// The derivations of a search, best first.
#pragma once

#include <unordered_map>
#include <vector>

#include "decoder/hypothesis.hpp"

namespace tartib::decoder {

// The steps of a derivation in target order. Only their options and ranges are meaningful.
using Derivation = std::vector<const Hypothesis*>;

// Walking back from the goal, a derivation takes the best way into each state except at a few detours.
// Each derivation is an earlier one with one detour added or made worse, so each that is taken queues
// at most one more for each of its phrases.
class Derivations {
 public:
  // `complete` is sorted, best first. No more than the `most` best will be asked for.
  Derivations(Span<const Hypothesis*> complete, size_t most);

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

  void push(const Path& path);
  const Ways& ways_into(const Hypothesis* state);

  size_t most_;
  Ways goal_;
  std::unordered_map<const Hypothesis*, Ways> ways_;
  std::vector<Path> taken_;
  std::vector<Path> queue_;  // a heap
};

}  // namespace tartib::decoder
