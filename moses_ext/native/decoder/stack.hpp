// The hypotheses that cover one number of source words, with recombination and pruning.
#pragma once

#include <vector>

#include "base/hash_table.hpp"
#include "decoder/hypothesis.hpp"

namespace tartib::decoder {

class Stack {
 public:
  explicit Stack(const SearchOptions& options) : options_(options) {}

  void open(bool keep_alternatives);
  // A hypothesis of a lower priority would be pruned.
  float threshold() const { return threshold_; }
  // Hypotheses with one `signature` have the same future, and only the best is extended.
  // Returns a hypothesis that is no longer needed and whose memory can be reused, or nullptr.
  Hypothesis* add(Hypothesis* hypothesis, uint64_t signature);
  // The survivors, in no particular order. Valid until the next open().
  std::vector<Hypothesis*>& close();

 private:
  struct Slot {
    uint64_t hash = 0;  // the signature
    Hypothesis* hypothesis = nullptr;

    bool empty() const { return hypothesis == nullptr; }
  };

  void collect_survivors();
  void refill(size_t capacity);

  const SearchOptions& options_;
  bool keep_alternatives_ = false;
  float threshold_ = 0;
  size_t size_ = 0;
  HashTable<Slot> table_;  // the order of its slots decides among hypotheses of equal priority
  std::vector<Slot> kept_;
  std::vector<Hypothesis*> survivors_;
};

}  // namespace tartib::decoder
