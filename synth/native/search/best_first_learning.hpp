// Learning to guide best-first search (Zhang et al. 2012, algorithm 2; Zhang and Clark 2015, algorithm 3).
//
// The search runs on a training sentence. Whenever a wrong edge tops the agenda, the weights are updated at
// once to put the worst gold edge above it, and the search goes on under the new weights.
#pragma once

#include <optional>

#include "search/best_first.hpp"

namespace tartib::search {

// Beside what BestFirst needs, the Grammar has these, which use the weights as they are now:
//   Candidate rescored(Candidate)   from the scores of its parts
//   refresh(Edge)                   likewise, in place
// A Teacher has:
//   bool is_gold(Candidate)              whether it is part of the reference's derivation
//   update(Candidate gold, Candidate wrong)
template <class Grammar, class Teacher>
class BestFirstLearning {
 public:
  using Candidate = typename Grammar::Candidate;
  using Edge = typename Grammar::Edge;

  // With `expands_wrong`, the model also sees the wrong edges that are built on wrong edges, as it will in
  // decoding. Without it, they are dropped.
  BestFirstLearning(Grammar& grammar, Teacher& teacher, bool expands_wrong)
      : grammar_(grammar), teacher_(teacher), expands_wrong_(expands_wrong), search_(grammar, SIZE_MAX) {}

  // The edges that were expanded, in that order.
  const std::vector<Edge>& chart() const { return chart_; }

  void push(const Candidate& made) { teacher_.is_gold(made) ? gold_.push_back(made) : search_.push(made); }

  // Goes on until no gold edge is left, or `most_updates` were made. Returns how many were.
  size_t run(size_t most_updates) {
    size_t updates = 0;
    while (!gold_.empty() && updates < most_updates) {
      const auto [worst, best] = std::minmax_element(
          gold_.begin(), gold_.end(), [](const auto& a, const auto& b) { return a.priority < b.priority; });
      if (const std::optional<Candidate> wrong = pop_wrong(best->priority)) {
        updates += correct(*worst, *wrong);
      } else {
        const Candidate gold = *best;
        gold_.erase(best);
        expand_gold(gold);
      }
    }
    return updates;
  }

 private:
  // The best wrong candidate, if it ranks at least `least`. The agenda is large and an update changes every
  // score on it, so a candidate is scored again only when it comes to the top.
  std::optional<Candidate> pop_wrong(float least) {
    while (!search_.agenda().empty() && search_.best().priority >= least) {
      const Candidate old = search_.pop(), made = grammar_.rescored(old);
      if (made.priority >= old.priority) return made;
      search_.push(made);
    }
    return std::nullopt;
  }

  // An edge that decoding would skip as a repeat is no mistake.
  bool correct(Candidate gold, Candidate wrong) {
    const Edge edge = grammar_.build(wrong);
    if (!search_.is_first(edge)) return false;
    teacher_.update(gold, wrong);
    for (const Edge accepted : chart_) grammar_.refresh(accepted);
    for (Candidate& waiting : gold_) waiting = grammar_.rescored(waiting);
    if (expands_wrong_) accept(edge);
    return true;
  }

  // A wrong edge with its signature must not keep it out.
  void expand_gold(const Candidate& made) {
    const Edge edge = grammar_.build(made);
    search_.is_first(edge);
    if (gold_signatures_.insert(grammar_.signature(edge)).second) accept(edge);
  }

  void accept(Edge edge) {
    grammar_.refresh(edge);
    chart_.push_back(edge);
    search_.accept({0, edge}, [this](const Candidate& made) { push(made); });
  }

  Grammar& grammar_;
  Teacher& teacher_;
  bool expands_wrong_;
  BestFirst<Grammar> search_;    // its agenda has the wrong candidates
  std::vector<Candidate> gold_;  // the rest of the agenda, with present scores
  std::vector<Edge> chart_;      // parts come before what is built of them
  std::unordered_set<uint64_t> gold_signatures_;
};

}  // namespace tartib::search
