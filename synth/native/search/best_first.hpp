// Best-first search with an agenda and a chart (Zhang and Clark 2011; Zhang 2013, algorithm 1).
#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_set>
#include <vector>

#include "base/interrupt.hpp"

namespace tartib::search {

// The caller runs the loop, since decoding and training differ only there. A Grammar has:
//   Candidate                   an edge that is scored but not built; it has a `priority`
//   Edge build(Candidate)       a cheap handle on the edge
//   uint64_t signature(Edge)    of the edges that share one, only the first is accepted
//   extend(Edge, push)          pushes the candidates that unary rules make of it
//   combine(Edge, Edge, push)   pushes those that the two make in either order, if they do not collide
template <class Grammar>
class BestFirst {
 public:
  using Candidate = typename Grammar::Candidate;
  using Edge = typename Grammar::Edge;
  struct Accepted {
    float priority;
    Edge edge;
  };

  BestFirst(Grammar& grammar, size_t chart_size) : grammar_(grammar), chart_size_(chart_size) {}

  // Neither is in any order.
  const std::vector<Candidate>& agenda() const { return agenda_; }
  const std::vector<Accepted>& chart() const { return chart_; }

  void push(const Candidate& candidate) {
    agenda_.push_back(candidate);
    std::push_heap(agenda_.begin(), agenda_.end(), is_worse);
  }
  // Takes the best candidate off the agenda, which must not be empty.
  Candidate pop() {
    std::pop_heap(agenda_.begin(), agenda_.end(), is_worse);
    const Candidate best = agenda_.back();
    agenda_.pop_back();
    return best;
  }

  // Combines the candidate with all of the chart and puts it there, in place of the worst if the chart is
  // full. Returns false, and does nothing, if an edge with its signature came before it.
  bool expand(const Candidate& candidate) {
    check_interrupt();
    const Edge edge = grammar_.build(candidate);
    if (!seen_.insert(grammar_.signature(edge)).second) return false;
    const auto to_agenda = [this](const Candidate& made) { push(made); };
    grammar_.extend(edge, to_agenda);
    for (const Accepted& other : chart_) grammar_.combine(edge, other.edge, to_agenda);

    const auto is_better = [](const Accepted& a, const Accepted& b) { return a.priority > b.priority; };
    chart_.push_back({candidate.priority, edge});
    std::push_heap(chart_.begin(), chart_.end(), is_better);
    if (chart_.size() > chart_size_) {
      std::pop_heap(chart_.begin(), chart_.end(), is_better);
      chart_.pop_back();
    }
    return true;
  }

 private:
  static constexpr auto is_worse = [](const Candidate& a, const Candidate& b) {
    return a.priority < b.priority;
  };

  Grammar& grammar_;
  size_t chart_size_;
  std::vector<Candidate> agenda_;
  std::vector<Accepted> chart_;
  std::unordered_set<uint64_t> seen_;
};

}  // namespace tartib::search
