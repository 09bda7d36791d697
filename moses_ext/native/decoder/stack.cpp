#include "decoder/stack.hpp"

#include <algorithm>
#include <limits>

namespace tartib::decoder {
namespace {

constexpr size_t kFirstSlots = 1024;

}  // namespace

void Stack::open(bool keep_alternatives) {
  keep_alternatives_ = keep_alternatives;
  threshold_ = -std::numeric_limits<float>::infinity();
  kept_.clear();
  refill(kFirstSlots);
}

Hypothesis* Stack::add(Hypothesis* hypothesis, uint64_t signature) {
  threshold_ = std::max(threshold_, hypothesis->priority - options_.beam_width);
  Slot& slot = table_.find(signature);
  if (slot.empty()) {
    slot = {signature, hypothesis};
    if (++size_ == 2 * options_.stack_size || 2 * size_ > table_.capacity()) {
      collect_survivors();
      const bool is_crowded = 4 * kept_.size() > table_.capacity();
      refill(is_crowded ? 2 * table_.capacity() : table_.capacity());
    }
    return nullptr;
  }
  Hypothesis* loser = hypothesis;
  if (hypothesis->score > slot.hypothesis->score) {
    std::swap(loser, slot.hypothesis);
    hypothesis->next_alternative = loser->next_alternative;
  }
  if (!keep_alternatives_) return loser;
  loser->next_alternative = slot.hypothesis->next_alternative;
  slot.hypothesis->next_alternative = loser;
  return nullptr;
}

std::vector<Hypothesis*>& Stack::close() {
  collect_survivors();
  survivors_.clear();
  for (const Slot& slot : kept_) survivors_.push_back(slot.hypothesis);
  return survivors_;
}

// Leaves in kept_ the best `stack_size` of those within the beam, and raises the threshold to the last of
// them.
void Stack::collect_survivors() {
  kept_.clear();
  for (const Slot& slot : table_.slots()) {
    if (!slot.empty() && slot.hypothesis->priority >= threshold_) kept_.push_back(slot);
  }
  if (options_.stack_size == 0 || kept_.size() <= options_.stack_size) return;
  std::nth_element(
      kept_.begin(), kept_.begin() + options_.stack_size - 1, kept_.end(),
      [](const Slot& a, const Slot& b) { return a.hypothesis->priority > b.hypothesis->priority; });
  kept_.resize(options_.stack_size);
  threshold_ = kept_.back().hypothesis->priority;
}

// Leaves only kept_ in the table.
void Stack::refill(size_t capacity) {
  table_.clear(capacity);
  for (const Slot& slot : kept_) table_.insert_new(slot.hash, slot);
  size_ = kept_.size();
}

}  // namespace tartib::decoder
