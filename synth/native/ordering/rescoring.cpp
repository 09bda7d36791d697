#include "ordering/rescoring.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "base/interrupt.hpp"
#include "text/words.hpp"

namespace tartib::ordering {
namespace {

constexpr WordId kStart = 0, kEnd = 1;  // in a WordGraph's vocabulary
constexpr size_t kBleuOrder = 4;

// The parts as one graph, with a word to each arc. All its paths are equally long.
struct WordGraph {
  struct Node {
    std::vector<std::pair<WordId, int>> arcs;
    float future = 0;  // the old score of the best way on
  };

  explicit WordGraph(const std::vector<const lattice::Lattice*>& parts) : nodes(1) {
    vocabulary.add("<s>"), vocabulary.add("</s>");
    int start = 0;
    for (const lattice::Lattice* part : parts) {
      const std::vector<double> futures = part->best_from();
      for (Node& node : nodes) node.future += futures[0];
      const int offset = nodes.size() - 1;
      for (size_t node = 1; node < futures.size(); ++node) nodes.emplace_back().future = futures[node];
      for (const lattice::Arc& arc : part->arcs)
        add(arc.from ? offset + arc.from : start, offset + arc.to, arc);
      if (!part->arcs.empty()) start = offset + part->node_count() - 1;
    }
    for (int node = 0; !nodes[node].arcs.empty(); node = nodes[node].arcs[0].second) ++length;
  }

  void add(int from, int to, const lattice::Arc& arc) {
    std::vector<WordId> words;
    for_each_word(arc.text, [&](std::string_view word) { words.push_back(vocabulary.add(word)); });
    for (size_t left = words.size(); left-- > 0;) {
      const int next = left ? nodes.size() : to;
      if (left) nodes.push_back({{}, nodes[to].future + arc.score * left / words.size()});
      nodes[from].arcs.push_back({words[words.size() - 1 - left], next});
      from = next;
    }
  }

  Vocabulary vocabulary;
  std::vector<Node> nodes;
  int length = 0;
};

uint64_t hash_of(Span<WordId> words) {
  uint64_t hash = 0;
  for (const WordId word : words) hash = hash_combine(hash, word);
  return hash;
}

// Determinises the graph while composing it with a model that gives `score(ngram)` for the last word of each
// n-gram of `order` words, or fewer at the start. With `trust_futures`, the old scores guide the pruning.
template <class Score>
lattice::Lattice compose(const WordGraph& graph, size_t order, bool trust_futures, const Pruning& pruning,
                         Score score) {
  struct State {
    std::vector<int> nodes;  // all that its words lead to
    std::vector<WordId> history;
    float score;
  };
  std::unordered_map<uint64_t, float> known;
  const auto advance = [&](std::vector<WordId>& history, WordId word) {
    history.push_back(word);
    const auto [entry, is_new] = known.try_emplace(hash_of(history));
    if (is_new) entry->second = score(history);
    if (history.size() == order) history.erase(history.begin());
    return entry->second;
  };

  Rows rows(graph.length, pruning);
  std::vector<State> states{{{0}, {kStart}, 0}}, offered;
  for (int row = 1, from = 0; row <= graph.length; ++row) {
    offered.clear();
    for (const State& state : states) {
      check_interrupt();
      std::map<WordId, std::vector<int>> targets;
      for (const int node : state.nodes) {
        for (const auto& [word, to] : graph.nodes[node].arcs) targets[word].push_back(to);
      }
      for (auto& [word, nodes] : targets) {
        std::sort(nodes.begin(), nodes.end());
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
        State next{std::move(nodes), state.history, 0};
        float added = advance(next.history, word), future = -INFINITY;
        if (row == graph.length) added += advance(next.history, kEnd), next.history.clear();
        next.score = state.score + added;
        uint64_t signature = hash_of(next.history);
        for (const int node : next.nodes) {
          signature = hash_combine(signature, node);
          future = std::max(future, graph.nodes[node].future);
        }
        const float priority = next.score + (trust_futures ? future : 0);
        rows.offer(row, {priority, added, from, static_cast<int>(word), uint32_t(offered.size()), signature});
        offered.push_back(std::move(next));
      }
      ++from;
    }
    states.clear();
    for (const Rows::Step& step : rows.close(row)) states.push_back(std::move(offered[step.state]));
  }
  return rows.lattice([&](int word) { return std::string(graph.vocabulary[word]); });
}

}  // namespace

lattice::Lattice rescore(const std::vector<const lattice::Lattice*>& parts, const lm::Model& model,
                         const NgramIndex& index, float weight, const Pruning& pruning) {
  const WordGraph graph(parts);
  const std::unique_ptr<lm::Scorer> scorer = model.scorer();
  std::vector<WordId> in_model, in_index, counted;
  for (WordId word = 0; word < graph.vocabulary.size(); ++word) {
    in_model.push_back(model.id(graph.vocabulary[word]));
    in_index.push_back(index.id(graph.vocabulary[word]));
  }
  const size_t order = std::max<size_t>(model.order(), weight ? kLongestNgram : 1);
  return compose(graph, std::max<size_t>(order, 2), true, pruning, [&](Span<WordId> ngram) {
    lm::State state = lm::kNoHistory;
    float last = 0;
    counted.clear();
    for (const WordId& word : ngram) {
      if (word == kStart) {
        state = scorer->sentence_start();
      } else {
        last = lm::kLn10 * scorer->advance(state, in_model[word]);
      }
      if (static_cast<size_t>(ngram.end() - &word) <= kLongestNgram) counted.push_back(in_index[word]);
    }
    return weight ? (1 - weight) * last + weight * index.stupid_backoff(counted) : last;
  });
}

lattice::Lattice match_reference(const std::vector<const lattice::Lattice*>& parts,
                                 const std::vector<std::string>& reference, const Pruning& pruning) {
  const WordGraph graph(parts);
  std::vector<WordId> words;
  for (const std::string& word : reference) words.push_back(graph.vocabulary.find(word));
  std::unordered_set<uint64_t> ngrams;
  for (size_t n = 2; n <= kBleuOrder; ++n) {
    for (size_t start = 0; start + n <= words.size(); ++start) ngrams.insert(hash_of({&words[start], n}));
  }
  // All orders have the same words. A longer match is rarer, and so moves BLEU more.
  return compose(graph, kBleuOrder, false, pruning, [&](Span<WordId> ngram) {
    float gain = 0;
    for (size_t n = 2; n <= ngram.size(); ++n)
      gain += n * ngrams.count(hash_of(ngram.subspan(ngram.size() - n, n)));
    return gain;
  });
}

}  // namespace tartib::ordering
