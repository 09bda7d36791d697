// Best-first search with an agenda and a chart (Zhang and Clark 2011; Zhang 2013, algorithm 1).
#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_set>
#include <vector>

#include "base/interrupt.hpp"

namespace tartib::search {

// The caller runs the loop, and decides when to stop. A Grammar has:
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
  // For these two, the agenda must not be empty.
  const Candidate& best() const { return agenda_.front(); }
  Candidate pop() {
    std::pop_heap(agenda_.begin(), agenda_.end(), is_worse);
    const Candidate best = agenda_.back();
    agenda_.pop_back();
    return best;
  }

  // Returns false, and does nothing, if an edge with its signature came before it.
  bool expand(const Candidate& candidate) {
    const Edge edge = grammar_.build(candidate);
    if (!is_first(edge)) return false;
    accept({candidate.priority, edge}, [this](const Candidate& made) { push(made); });
    return true;
  }

  // Whether no edge with its signature was asked about before.
  bool is_first(Edge edge) {
    check_interrupt();
    return seen_.insert(grammar_.signature(edge)).second;
  }

  // Combines the edge with all of the chart, and gives the candidates to `push`. Then it joins the chart, in
  // place of the worst if that is full.
  template <class Push>
  void accept(Accepted accepted, const Push& push) {
    grammar_.extend(accepted.edge, push);
    for (const Accepted& other : chart_) grammar_.combine(accepted.edge, other.edge, push);

    const auto is_better = [](const Accepted& a, const Accepted& b) { return a.priority > b.priority; };
    chart_.push_back(accepted);
    std::push_heap(chart_.begin(), chart_.end(), is_better);
    if (chart_.size() > chart_size_) {
      std::pop_heap(chart_.begin(), chart_.end(), is_better);
      chart_.pop_back();
    }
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
