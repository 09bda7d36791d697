#include "parser/search.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <stdexcept>

#include "base/hash_table.hpp"
#include "base/parallel.hpp"

namespace tartib::parser {
namespace {

using EdgeId = uint32_t;
constexpr EdgeId kNoEdge = UINT32_MAX;
constexpr int32_t kNone = Production::kNone;
constexpr int32_t kUnjoined = -2;  // in place of a category, until the rules for two edges are looked up
constexpr Cost kLevelCost = kNat / 4;
constexpr size_t kLevels = 200;  // the last takes all dearer edges
// A few hard sentences would take most of the time. So once a tenth of the chart's room is used, a span keeps
// only a quarter as many edges. If that finds no parse, the search is done again without it.
constexpr size_t kEasyShare = 10, kNarrowing = 4;
// What one more fragment costs, when no parse spans the sentence.
constexpr Cost kFragmentCost = 4 * kNat;

struct Edge {
  Cost cost;
  int32_t category;  // kNone for a complete parse, whose root is `left`
  uint8_t start, end, head;
  EdgeId left = kNoEdge, right = kNoEdge;

  uint64_t key() const { return static_cast<uint64_t>(category) << 16 | start << 8 | end; }
  uint64_t hash() const { return hash_combine(0, key()); }
};

// The search for one sentence. A thread reuses it, and so its memory, for the next.
class Search {
 public:
  Search(const Grammar& grammar, size_t tags, const Beams& beams)
      : grammar_(grammar), tags_(tags), beams_(beams) {}

  Parse run(const std::vector<std::string>& words, const float* costs) {
    EdgeId root = search(words.size(), costs, kNarrowing);
    if (root == kNoEdge && per_span_ < beams_.edges_per_span) root = search(words.size(), costs, 1);
    Parse parse;
    if (root != kNoEdge) {
      parse.spanning = true;
      write(root, words, parse.derivation);
    } else {
      for (const EdgeId fragment : best_fragments()) write(fragment, words, parse.derivation);
    }
    return parse;
  }

 private:
  struct Neighbour {
    int32_t category;
    EdgeId edge;
    uint8_t far_end;
  };
  struct Slot {
    EdgeId edge = kNoEdge;

    bool empty() const { return edge == kNoEdge; }
  };

  EdgeId search(size_t length, const float* costs, size_t narrowing) {
    reset(length);
    for (uint8_t word = 0; word < length_; ++word) add_tags(word, costs + word * tags_);
    return find_root(narrowing);
  }

  void reset(size_t length) {
    length_ = length;
    edges_.clear();
    agenda_.clear();
    for (auto& waiting : waiting_) waiting.clear();
    level_ = 0;
    per_span_ = beams_.edges_per_span;
    cheapest_.clear(1024);
    span_sizes_.assign((length + 1) * length, 0);
    for (auto* chart : {&starting_at_, &ending_at_}) {
      chart->resize(kMaxWords + 1);
      for (size_t i = 0; i <= length; ++i) (*chart)[i].clear();
    }
  }

  void add_tags(uint8_t word, const float* costs) {
    const float limit = std::min<float>(beams_.tag_cost, kMaxCost / kNat);
    const auto tag_edge = [&](size_t tag) {
      return Edge{static_cast<Cost>(costs[tag] * kNat), static_cast<int32_t>(tag), word, uint8_t(word + 1),
                  0};
    };
    size_t best = tags_;
    for (size_t tag = 0; tag < tags_; ++tag) {
      if (!(costs[tag] >= 0 && costs[tag] <= limit)) continue;
      offer(tag_edge(tag));
      if (best == tags_ || costs[tag] < costs[best]) best = tag;
    }
    if (best == tags_) throw std::invalid_argument("a word has no tag within the beam");
    queue(tag_edge(best));  // never put off, so that fragments can cover every word
  }

  EdgeId find_root(size_t narrowing) {
    const size_t room = length_ * beams_.edges_per_word;
    for (size_t used = 0; used < room && fill_agenda();) {
      std::pop_heap(agenda_.begin(), agenda_.end(), std::greater());
      const EdgeId id = static_cast<EdgeId>(agenda_.back());
      agenda_.pop_back();
      const Edge edge = edges_[id];
      if (edge.category == kNone) return edge.left;
      if (is_full(edge.start, edge.end) || slot_of(edge).edge != id) continue;
      span_sizes_[edge.end * length_ + edge.start] += !is_whole(edge);  // the whole sentence has no limit
      if (++used == room / kEasyShare) per_span_ = (per_span_ + narrowing - 1) / narrowing;
      expand(id, edge);
    }
    return kNoEdge;
  }

  // False if no edge is left.
  bool fill_agenda() {
    while (agenda_.empty() && level_ + 1 < kLevels) {
      for (const Edge& edge : waiting_[++level_]) {
        if (is_full(edge.start, edge.end)) continue;
        edge.category == kUnjoined ? apply_rules(edge) : offer(edge);
      }
    }
    return !agenda_.empty();
  }

  // Most edges cost more than the best parse, and are never needed. So one above the present level of cost
  // only waits in a list, which is far cheaper than the agenda.
  bool put_off(const Edge& edge) {
    const size_t level = std::min<size_t>(edge.cost / kLevelCost, kLevels - 1);
    if (level > level_) waiting_[level].push_back(edge);
    return level > level_;
  }

  // Puts an edge in the chart, and on the agenda all that can be built from it.
  void expand(EdgeId id, const Edge& edge) {
    for (const Production& rule : grammar_.rules(edge.category, kNone)) {
      if (rule.parent != kNone || is_whole(edge)) {
        offer({edge.cost + rule.cost, rule.parent, edge.start, edge.end, 0, id});
      }
    }
    const auto fits_left = [&](const Neighbour& left) {
      return grammar_.combines(left.category, edge.category) & !is_full(left.far_end, edge.end);
    };
    const auto fits_right = [&](const Neighbour& right) {
      return grammar_.combines(edge.category, right.category) & !is_full(edge.start, right.far_end);
    };
    for (const EdgeId left : select(ending_at_[edge.start], fits_left)) join(left, id);
    for (const EdgeId right : select(starting_at_[edge.end], fits_right)) join(id, right);
    starting_at_[edge.start].push_back({edge.category, id, edge.end});
    ending_at_[edge.end].push_back({edge.category, id, edge.start});
  }

  // The edges that fit, until the next call. It has no branch, since none could be predicted.
  template <class Fits>
  Span<EdgeId> select(const std::vector<Neighbour>& neighbours, const Fits& fits) {
    if (selected_.size() < neighbours.size()) selected_.resize(2 * neighbours.size());
    size_t count = 0;
    for (const Neighbour& neighbour : neighbours) {
      selected_[count] = neighbour.edge;
      count += fits(neighbour);
    }
    return {selected_.data(), count};
  }

  void join(EdgeId left_id, EdgeId right_id) {
    const Edge &left = edges_[left_id], &right = edges_[right_id];
    const Cost cost = left.cost + right.cost + attachment_cost(left, right);
    const Edge pair{cost, kUnjoined, left.start, right.end, 0, left_id, right_id};
    if (!put_off(pair)) apply_rules(pair);
  }

  void apply_rules(const Edge& pair) {
    Edge parent = pair;
    for (const Production& rule : grammar_.rules(edges_[pair.left].category, edges_[pair.right].category)) {
      parent.cost = pair.cost + rule.cost, parent.category = rule.parent, parent.head = rule.head;
      offer(parent);
    }
  }

  // Supertags do not say where a modifier attaches. These costs, too small to outweigh anything else, prefer
  // short left children, which attaches low, but lift closing punctuation as high as it can go.
  Cost attachment_cost(const Edge& left, const Edge& right) const {
    return grammar_[right.category].is_punctuation() ? left.start : left.end - left.start;
  }

  void offer(const Edge& edge) {
    if (!put_off(edge)) queue(edge);
  }

  // Unless one as cheap has its span and category.
  void queue(const Edge& edge) {
    Slot& slot = slot_of(edge);
    if (edge.cost > kCostLimit || (!slot.empty() && edges_[slot.edge].cost <= edge.cost)) return;
    slot.edge = edges_.size();
    edges_.push_back(edge);
    agenda_.push_back(static_cast<uint64_t>(edge.cost) << 32 | slot.edge);
    std::push_heap(agenda_.begin(), agenda_.end(), std::greater());
    if (2 * edges_.size() > cheapest_.capacity()) {
      cheapest_.resize(4 * cheapest_.capacity(), [&](const Slot& full) { return edges_[full.edge].hash(); });
    }
  }

  // Holds the cheapest edge so far with this span and category.
  Slot& slot_of(const Edge& edge) {
    return cheapest_.find(edge.hash(),
                          [&](const Slot& slot) { return edges_[slot.edge].key() == edge.key(); });
  }

  bool is_whole(const Edge& edge) const { return edge.start == 0 && edge.end == length_; }
  bool is_full(size_t start, size_t end) const { return span_sizes_[end * length_ + start] >= per_span_; }

  // The cheapest sequence of edges that covers the sentence.
  std::vector<EdgeId> best_fragments() const {
    std::vector<std::vector<EdgeId>> from(length_);
    for (EdgeId id = 0; id < edges_.size(); ++id) {
      if (edges_[id].category != kNone) from[edges_[id].start].push_back(id);
    }
    std::vector<int64_t> rest(length_ + 1, std::numeric_limits<int64_t>::max());
    std::vector<EdgeId> first(length_), fragments;
    rest[length_] = 0;
    for (size_t start = length_; start-- > 0;) {
      for (const EdgeId id : from[start]) {
        const int64_t cost = edges_[id].cost + kFragmentCost + rest[edges_[id].end];
        if (cost < rest[start]) rest[start] = cost, first[start] = id;
      }
    }
    for (size_t start = 0; start < length_; start = edges_[first[start]].end)
      fragments.push_back(first[start]);
    return fragments;
  }

  void write(EdgeId id, const std::vector<std::string>& words, Derivation& derivation) const {
    const Edge& edge = edges_[id];
    if (edge.left == kNoEdge) return derivation.add_leaf(grammar_[edge.category], words[edge.start]);
    write(edge.left, words, derivation);
    if (edge.right != kNoEdge) write(edge.right, words, derivation);
    derivation.add_parent(grammar_[edge.category], edge.right == kNoEdge ? 1 : 2, edge.head);
  }

  // Two such edges and a rule still add up without overflow.
  static constexpr Cost kCostLimit = std::numeric_limits<Cost>::max() / 4;

  const Grammar& grammar_;
  const size_t tags_;
  const Beams beams_;
  size_t length_ = 0, level_ = 0, per_span_ = 0;
  std::vector<Edge> edges_;                         // all that were ever queued
  std::vector<uint64_t> agenda_;                    // a heap of costs, with edge ids in the low bits
  std::array<std::vector<Edge>, kLevels> waiting_;  // by level of cost
  HashTable<Slot> cheapest_;                        // of edges_, by span and category
  std::vector<uint32_t> span_sizes_;
  std::vector<EdgeId> selected_;
  std::vector<std::vector<Neighbour>> starting_at_, ending_at_;  // the chart, by position
};

}  // namespace

std::vector<Parse> parse(const Grammar& grammar, const std::vector<std::vector<std::string>>& sentences,
                         const float* costs, size_t tags, const Beams& beams, unsigned threads) {
  if (tags > grammar.size()) throw std::invalid_argument("more tags than categories");
  std::vector<const float*> rows;
  for (const auto& words : sentences) {
    if (words.size() > kMaxWords) throw std::invalid_argument("a sentence is too long");
    rows.push_back(costs);
    costs += words.size() * tags;
  }
  std::vector<Parse> parses(sentences.size());
  std::vector<Search> searches(threads, Search(grammar, tags, beams));
  parallel_for(sentences.size(), threads, [&](size_t index, unsigned thread) {
    parses[index] = searches[thread].run(sentences[index], rows[index]);
  });
  return parses;
}

}  // namespace tartib::parser
