#include "decoder/nbest.hpp"

#include <algorithm>

namespace tartib::decoder {
namespace {

constexpr size_t kLongQueue = 1 << 18;

void sort_best_first(std::vector<const Hypothesis*>& ways) {
  std::stable_sort(ways.begin(), ways.end(),
                   [](const Hypothesis* a, const Hypothesis* b) { return a->score > b->score; });
}

}  // namespace

Derivations::Derivations(Span<const Hypothesis*> complete, size_t most) : most_(most) {
  for (const Hypothesis* state : complete) {
    for (const Hypothesis* way = state; way; way = way->next_alternative) goal_.push_back(way);
  }
  sort_best_first(goal_);
  if (!goal_.empty()) push({goal_[0]->score, -1, &goal_, 0});
}

bool Derivations::next(Derivation& derivation) {
  if (queue_.empty()) return false;
  std::pop_heap(queue_.begin(), queue_.end());
  const Path path = queue_.back();
  queue_.pop_back();
  const int index = static_cast<int>(taken_.size());
  taken_.push_back(path);

  const Ways& ways = *path.ways;
  if (path.way + 1 < ways.size()) {
    const float loss = ways[path.way]->score - ways[path.way + 1]->score;
    push({path.score - loss, path.parent, path.ways, path.way + 1});
  }
  for (const Hypothesis* state = ways[path.way]->previous; state; state = state->previous) {
    if (!state->next_alternative) continue;
    const Ways& earlier = ways_into(state);
    push({path.score - (state->score - earlier[1]->score), index, &earlier, 1});
  }

  // The last detour lies nearest the start. Each stretch runs back to where the one after it leaves the path.
  derivation.clear();
  const Hypothesis* left_at = nullptr;
  for (int detour = index; detour >= 0; detour = taken_[detour].parent) {
    const Ways& choice = *taken_[detour].ways;
    const size_t before = derivation.size();
    for (const Hypothesis* step = choice[taken_[detour].way]; step != left_at && step->previous;
         step = step->previous) {
      derivation.push_back(step);
    }
    std::reverse(derivation.begin() + before, derivation.end());
    left_at = choice[0];
  }
  return true;
}

// A path with `most_` better ones in the queue is never taken. A very long sentence has millions of those.
void Derivations::push(const Path& path) {
  queue_.push_back(path);
  std::push_heap(queue_.begin(), queue_.end());
  if (queue_.size() < kLongQueue || queue_.size() / 2 < most_) return;
  std::nth_element(queue_.begin(), queue_.begin() + most_, queue_.end(),
                   [](auto& a, auto& b) { return b < a; });
  queue_.resize(most_);
  std::make_heap(queue_.begin(), queue_.end());
}

const Derivations::Ways& Derivations::ways_into(const Hypothesis* state) {
  Ways& ways = ways_[state];
  if (ways.empty()) {
    for (const Hypothesis* way = state; way; way = way->next_alternative) ways.push_back(way);
    sort_best_first(ways);
  }
  return ways;
}

}  // namespace tartib::decoder
