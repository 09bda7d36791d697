#include "decoder/search_graph.hpp"

#include <unordered_map>

#include "decoder/translation.hpp"

namespace tartib::decoder {

lattice::Lattice search_graph(Span<const Hypothesis*> complete, Span<int> factors) {
  // Walk back from the goal, a stack at a time, then number the states from the start.
  std::vector<std::vector<const Hypothesis*>> by_words_left{{complete.begin(), complete.end()}};
  std::unordered_map<const Hypothesis*, int> nodes;
  for (size_t left = 0; left < by_words_left.size(); ++left) {
    for (size_t i = 0; i < by_words_left[left].size(); ++i) {
      for (const Hypothesis* way = by_words_left[left][i]; way && way->previous;
           way = way->next_alternative) {
        if (!nodes.emplace(way->previous, 0).second) continue;
        const size_t stack = left + way->range.size();
        if (stack >= by_words_left.size()) by_words_left.resize(stack + 1);
        by_words_left[stack].push_back(way->previous);
      }
    }
  }

  lattice::Lattice graph;
  int count = 0;
  for (auto stack = by_words_left.rbegin(); stack != by_words_left.rend(); ++stack) {
    for (const Hypothesis* state : *stack) {
      const int node = nodes[state] = count++;
      for (const Hypothesis* way = state; way && way->previous; way = way->next_alternative) {
        graph.arcs.push_back({nodes[way->previous], node, way->score - way->previous->score,
                              text_of({way}, factors), way->range.start, way->range.end});
      }
    }
  }
  return graph;
}

}  // namespace tartib::decoder
