#include "decoder/input_paths.hpp"

#include <algorithm>
#include <unordered_set>

#include "base/interrupt.hpp"

namespace tartib::decoder {
namespace {

// Paths multiply with each node, and a hashed table cannot tell which of them begin a phrase.
constexpr size_t kMostPaths = 1000;  // between two nodes

constexpr int kUnreachable = 100000;

struct Growing {
  InputPath path;
  uint64_t words_hash;
};

void keep_best(std::vector<Growing>& paths) {
  std::stable_sort(paths.begin(), paths.end(),
                   [](const auto& a, const auto& b) { return a.path.score > b.path.score; });
  std::unordered_set<uint64_t> seen;
  std::vector<Growing> kept;
  for (Growing& each : paths) {
    if (kept.size() < kMostPaths && seen.insert(each.words_hash).second) kept.push_back(std::move(each));
  }
  paths = std::move(kept);
}

Growing extended(Growing longer, const Sentence& lattice, int number, const features::Weights& weights) {
  const Arc& arc = lattice.arcs[number];
  InputPath& path = longer.path;
  path.range.end = arc.range.end;
  path.values.resize(arc.values.size());
  for (size_t i = 0; i < arc.values.size(); ++i) {
    const auto [place, value] = arc.values[i];
    path.values[i] = {place, path.values[i].second + value};
    path.score += weights.dense[place] * value;
  }
  if (is_epsilon(lattice.words[number])) return longer;
  path.arcs.push_back(number);
  for (const std::string& factor : lattice.words[number]) {
    longer.words_hash = hash_combine(longer.words_hash, hash_bytes(factor));
  }
  return longer;
}

}  // namespace

void set_arcs(Sentence& sentence, std::vector<Arc> arcs, bool is_confusion_network) {
  const int length = arcs.empty() ? 0 : arcs.back().range.start + 1;
  sentence.distances.resize(length);
  for (int node = 0; node < length; ++node) sentence.distances[node].assign(length - node, kUnreachable);
  for (auto arc = arcs.rbegin(); arc != arcs.rend(); ++arc) {
    const auto [start, end] = arc->range;
    for (int node = end; node <= length; ++node) {
      int& distance = sentence.distances[start][node - start - 1];
      distance = std::min(distance, 1 + sentence.distance(end, node));
    }
  }
  sentence.arcs = std::move(arcs);
  sentence.is_confusion_network = is_confusion_network;
}

std::vector<InputPath> input_paths(const Sentence& lattice, const std::vector<std::vector<int>>& leaving,
                                   const features::Weights& weights, int start, int most_words,
                                   int most_nodes) {
  const int last = start + std::min(most_nodes, static_cast<int>(leaving.size()) - start);
  std::vector<std::vector<Growing>> ending(last - start + 1);
  ending[0].push_back({{{start, start}, {}, {}, 0}, 0});
  std::vector<InputPath> paths;
  for (int node = start; node <= last; ++node) {
    check_interrupt();
    keep_best(ending[node - start]);
    for (Growing& each : ending[node - start]) {
      for (const int arc : node < last ? Span<int>(leaving[node]) : Span<int>()) {
        const int end = lattice.arcs[arc].range.end;
        const bool is_full = static_cast<int>(each.path.arcs.size()) == most_words;
        if (end > last || (is_full && !is_epsilon(lattice.words[arc]))) continue;
        ending[end - start].push_back(extended(each, lattice, arc, weights));
      }
      if (!each.path.arcs.empty()) paths.push_back(std::move(each.path));
    }
  }
  return paths;
}

}  // namespace tartib::decoder
