#include "synthesis/agenda_search.hpp"

namespace tartib::synthesis {
namespace {

const Hypothesis* join_greedily(Synthesizer& synthesizer, AgendaGrammar& grammar,
                                const SearchOptions& options, std::vector<AgendaSearch::Accepted> pieces) {
  for (const Candidate& leaf : synthesizer.leaves()) {
    const Hypothesis& covering = leaf.join.left();
    const bool has_term =
        !decoder::keeps_terms(synthesizer.source().terms(), {covering.start, covering.end}, {});
    if (covering.covered == 1 || has_term) pieces.push_back({leaf.score, &covering});
  }
  std::stable_sort(pieces.begin(), pieces.end(), [](const auto& a, const auto& b) {
    return std::pair(a.edge->covered, a.priority) > std::pair(b.edge->covered, b.priority);
  });
  const Hypothesis* whole = pieces[0].edge;
  for (const auto& piece : pieces) {
    if (is_goal(*whole, synthesizer.source(), options)) break;
    std::optional<Candidate> best;
    grammar.combine(whole, piece.edge, [&](const Candidate& candidate) {
      if (!best || candidate.score > best->score) best = candidate;
    });
    if (best) whole = synthesizer.build(*best);
  }
  return whole;
}

}  // namespace

bool is_goal(const Hypothesis& hypothesis, const Source& source, const SearchOptions& options) {
  for (const decoder::MarkedTranslation& term : source.terms()) {
    if (!hypothesis.coverage.covers(term.range.start)) return false;
  }
  return hypothesis.size() > options.goal_ratio * source.size() || hypothesis.covered == source.size();
}

AgendaResult agenda_search(Synthesizer& synthesizer, const SearchOptions& options) {
  AgendaGrammar grammar(synthesizer, options.expansions > 0);
  AgendaSearch search(grammar,
                      options.chart_factor ? options.chart_factor * synthesizer.source().size() : SIZE_MAX);
  for (const Candidate& leaf : synthesizer.leaves()) search.push(grammar.ranked(leaf));
  for (size_t left = options.expansions ? options.expansions : SIZE_MAX;
       left > 0 && !search.agenda().empty();) {
    left -= search.expand(search.pop());
  }
  std::vector<Goal> goals;
  for (const auto& [priority, hypothesis] : search.chart()) {
    if (is_goal(*hypothesis, synthesizer.source(), options)) goals.push_back(synthesizer.finish(*hypothesis));
  }
  if (!goals.empty()) return {goals, false};
  return {{synthesizer.finish(*join_greedily(synthesizer, grammar, options, search.chart()))}, true};
}

}  // namespace tartib::synthesis
