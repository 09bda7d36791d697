#include "lattice/paths.hpp"

#include <queue>
#include <unordered_set>

#include "base/hash.hpp"
#include "base/interrupt.hpp"
#include "text/words.hpp"

namespace tartib::lattice {

// Paths grow backwards from their ends. Each that is taken off the queue follows the best way into every node
// until it reaches the start, and queues the other ways; so ties cannot make the search wander.
std::vector<std::pair<std::string, double>> best_paths(const Lattice& lattice, size_t count) {
  struct Tail {
    const Arc* arc;
    int rest;  // in `tails`, or -1
    double score;
    uint64_t hash;  // of its words
  };
  const std::vector<double> best_to = lattice.best_to();
  std::vector<std::vector<const Arc*>> into(lattice.node_count());
  std::vector<bool> is_end(into.size(), true);
  for (const Arc& arc : lattice.arcs) into[arc.to].push_back(&arc), is_end[arc.from] = false;

  std::vector<Tail> tails;
  std::priority_queue<std::pair<double, int>> queue;
  std::vector<std::string_view> words;
  const auto extend = [&](const Arc* arc, int rest) {
    Tail tail = rest < 0 ? Tail{} : tails[rest];
    words.clear();
    for_each_word(arc->text, [&](std::string_view word) { words.push_back(word); });
    for (size_t i = words.size(); i-- > 0;) tail.hash = hash_combine(tail.hash, hash_bytes(words[i]));
    tails.push_back({arc, rest, tail.score + arc->score, tail.hash});
    return std::pair<double, int>(tails.back().score + best_to[arc->from], tails.size() - 1);
  };
  for (const Arc& arc : lattice.arcs) {
    if (is_end[arc.to]) queue.push(extend(&arc, -1));
  }

  std::vector<std::pair<std::string, double>> paths;
  std::unordered_set<uint64_t> seen;
  while (paths.size() < count && !queue.empty()) {
    check_interrupt();
    int tail = queue.top().second;
    queue.pop();
    for (int node; seen.insert(hash_combine(tails[tail].hash, node = tails[tail].arc->from)).second;) {
      if (node == 0) {
        std::string& text = paths.emplace_back("", tails[tail].score).first;
        for (; tail >= 0; tail = tails[tail].rest)
          text.append(text.empty() ? "" : " ").append(tails[tail].arc->text);
        break;
      }
      for (size_t other = 1; other < into[node].size(); ++other) queue.push(extend(into[node][other], tail));
      tail = extend(into[node][0], tail).second;
    }
  }
  return paths;
}

}  // namespace tartib::lattice
