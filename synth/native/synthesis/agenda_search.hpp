// Synthesis by best-first search, as in Zhang et al. (2014), section 2.2.
#pragma once

#include "search/best_first.hpp"
#include "synthesis/synthesizer.hpp"

namespace tartib::synthesis {

// Hypotheses of all sizes compete, so their scores are divided by their numbers of leaves.
inline float scaled(const Goal& goal) { return goal.score / goal.hypothesis->leaves; }

class AgendaGrammar {
 public:
  struct Candidate : synthesis::Candidate {
    float priority;
  };
  using Edge = const Hypothesis*;

  // With `merge`, only the first hypothesis with the same words, head and coverage is expanded.
  AgendaGrammar(Synthesizer& synthesizer, bool merge) : synthesizer_(synthesizer), merge_(merge) {}

  static Candidate ranked(const synthesis::Candidate& made) { return {made, made.score / made.leaves()}; }
  Edge build(const Candidate& candidate) { return synthesizer_.build(candidate); }
  void refresh(Edge edge) { synthesizer_.refresh(*edge); }
  Candidate rescored(const Candidate& made) {
    if (!made.is_leaf()) return ranked(synthesizer_.propose(made.join));
    refresh(&made.join.left());
    return ranked({made.join, made.join.left().score, made.gain});
  }
  uint64_t signature(Edge edge) const {
    return merge_ ? edge->signature() : reinterpret_cast<uintptr_t>(edge);
  }
  template <class Push>
  void extend(Edge, Push&&) {}
  template <class Push>
  void combine(Edge a, Edge b, Push&& push) {
    if (a->coverage.overlaps(b->coverage)) return;
    for (const Side head_side : {kLeft, kRight}) {
      push(ranked(synthesizer_.propose({{a, b}, head_side})));
      push(ranked(synthesizer_.propose({{b, a}, head_side})));
    }
  }

 private:
  Synthesizer& synthesizer_;
  bool merge_;
};
using AgendaSearch = search::BestFirst<AgendaGrammar>;

// Whether it has more than β target words for each source word, or leaves no source word out.
bool is_goal(const Hypothesis& hypothesis, const Source& source, const SearchOptions& options);

struct AgendaResult {
  std::vector<Goal> goals;  // in no order
  bool is_joined_greedily;
};

// The goals on the chart after L expansions. If there is none, it makes one by joining the largest hypotheses
// that it has.
AgendaResult agenda_search(Synthesizer& synthesizer, const SearchOptions& options);

}  // namespace tartib::synthesis
