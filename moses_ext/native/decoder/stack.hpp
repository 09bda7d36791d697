// The hypotheses that cover one number of source words, with recombination and pruning.
#pragma once

#include <vector>

#include "decoder/hypothesis.hpp"

namespace tartib::decoder {

class Stack {
 public:
  explicit Stack(const SearchOptions& options) : options_(options) {}

  void open(bool keep_alternatives);
  // A hypothesis of a lower priority would be pruned.
  float bar() const { return bar_; }
  // Hypotheses with one `signature` have the same future, and only the best is extended.
  // Returns a hypothesis that is no longer needed and whose memory can be reused, or nullptr.
  Hypothesis* add(Hypothesis* hypothesis, uint64_t signature);
  // The survivors, in no particular order. Valid until the next open().
  std::vector<Hypothesis*>& close();

 private:
  struct Slot {
    uint64_t signature;
    Hypothesis* hypothesis;  // nullptr in an empty slot
  };

  Slot& slot_of(uint64_t signature);
  void collect_survivors();
  void refill(size_t slots);

  const SearchOptions& options_;
  bool keep_alternatives_ = false;
  float bar_ = 0;
  size_t size_ = 0;
  std::vector<Slot> slots_, kept_;
  std::vector<Hypothesis*> survivors_;
};

}  // namespace tartib::decoder
