#include "decoder/nbest.hpp"

#include <algorithm>

namespace tartib::decoder {
namespace {

void sort_best_first(std::vector<const Hypothesis*>& ways) {
  std::stable_sort(ways.begin(), ways.end(),
                   [](const Hypothesis* a, const Hypothesis* b) { return a->score > b->score; });
}

}  // namespace

Derivations::Derivations(Span<const Hypothesis*> complete) {
  for (const Hypothesis* state : complete) {
    for (const Hypothesis* way = state; way; way = way->next_alternative) goal_.push_back(way);
  }
  sort_best_first(goal_);
  if (!goal_.empty()) queue_.push({goal_[0]->score, -1, &goal_, 0});
}

bool Derivations::next(Derivation& derivation) {
  if (queue_.empty()) return false;
  const Path path = queue_.top();
  queue_.pop();
  const int index = static_cast<int>(taken_.size());
  taken_.push_back(path);

  const Ways& ways = *path.ways;
  if (path.way + 1 < ways.size()) {
    const float loss = ways[path.way]->score - ways[path.way + 1]->score;
    queue_.push({path.score - loss, path.parent, path.ways, path.way + 1});
  }
  for (const Hypothesis* state = ways[path.way]->previous; state; state = state->previous) {
    if (!state->next_alternative) continue;
    const Ways& earlier = ways_into(state);
    queue_.push({path.score - (state->score - earlier[1]->score), index, &earlier, 1});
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

const Derivations::Ways& Derivations::ways_into(const Hypothesis* state) {
  Ways& ways = ways_[state];
  if (ways.empty()) {
    for (const Hypothesis* way = state; way; way = way->next_alternative) ways.push_back(way);
    sort_best_first(ways);
  }
  return ways;
}

}  // namespace tartib::decoder
