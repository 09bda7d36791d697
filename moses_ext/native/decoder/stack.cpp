#include "decoder/stack.hpp"

#include <algorithm>
#include <limits>

namespace tartib::decoder {
namespace {

constexpr size_t kFirstSlots = 1024;

}  // namespace

void Stack::open(bool keep_alternatives) {
  keep_alternatives_ = keep_alternatives;
  bar_ = -std::numeric_limits<float>::infinity();
  kept_.clear();
  refill(kFirstSlots);
}

Hypothesis* Stack::add(Hypothesis* hypothesis, uint64_t signature) {
  bar_ = std::max(bar_, hypothesis->priority - options_.beam_width);
  Slot& slot = slot_of(signature);
  if (!slot.hypothesis) {
    slot = {signature, hypothesis};
    if (++size_ == 2 * options_.stack_size || 2 * size_ > slots_.size()) {
      collect_survivors();
      refill(4 * kept_.size() > slots_.size() ? 2 * slots_.size() : slots_.size());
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

Stack::Slot& Stack::slot_of(uint64_t signature) {
  size_t slot = bucket_of(signature, slots_.size());
  while (slots_[slot].hypothesis && slots_[slot].signature != signature)
    slot = (slot + 1) & (slots_.size() - 1);
  return slots_[slot];
}

// Leaves in kept_ the best `stack_size` of those within the beam, and raises the bar to the last of them.
void Stack::collect_survivors() {
  kept_.clear();
  for (const Slot& slot : slots_) {
    if (slot.hypothesis && slot.hypothesis->priority >= bar_) kept_.push_back(slot);
  }
  if (options_.stack_size == 0 || kept_.size() <= options_.stack_size) return;
  std::nth_element(
      kept_.begin(), kept_.begin() + options_.stack_size - 1, kept_.end(),
      [](const Slot& a, const Slot& b) { return a.hypothesis->priority > b.hypothesis->priority; });
  kept_.resize(options_.stack_size);
  bar_ = kept_.back().hypothesis->priority;
}

void Stack::refill(size_t slots) {
  slots_.assign(slots, {0, nullptr});
  for (const Slot& slot : kept_) slot_of(slot.signature) = slot;
  size_ = kept_.size();
}

}  // namespace tartib::decoder
