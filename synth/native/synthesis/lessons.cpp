#include "synthesis/lessons.hpp"

#include <cmath>
#include <unordered_map>

#include "synthesis/agenda_search.hpp"
#include "synthesis/cube_search.hpp"
#include "synthesis/oracle.hpp"

namespace tartib::synthesis {
namespace {

// A translation with its worth: sentence BLEU in words of the reference, and a little for each shared arc.
struct Rated : Goal {
  float worth;
};

Rated rate(const Goal& goal, const Reference& reference) {
  const tuning::BleuCounts counts = reference.counts(*goal.hypothesis);
  const double worth = K[11] == 0
                           ? (BG.reference_length + reference.tree().size()) * tuning::bleu(BG + counts)
                           : reference.tree().size() * tuning::sentence_bleu(counts, K[11]);
  return {goal, float(worth + K[15] * std::min(counts.ngrams[0], counts.reference_length) +
                      K[0] * reference.shared_arcs(*goal.hypothesis))};
}

const Rated& best_of(const std::vector<Rated>& translations, float worth_weight) {
  return *std::max_element(translations.begin(), translations.end(), [&](const Rated& a, const Rated& b) {
    return a.score + worth_weight * a.worth < b.score + worth_weight * b.worth;
  });
}

void search_and_rate(Synthesizer& synthesizer, const SearchOptions& options, const Reference& reference,
                     float guidance, std::vector<Rated>& translations) {
  for (const Goal& goal : cube_search(synthesizer, options, K[8], guidance)) {
    translations.push_back(rate(goal, reference));
  }
}

// Tells the parts of an oracle derivation from all other hypotheses.
class GoldTest {
 public:
  explicit GoldTest(const Derivation& oracle) : oracle_(oracle), sizes_(oracle.leaves.size()) {
    for (size_t leaf = 0; leaf < oracle.leaves.size(); ++leaf) {
      places_[oracle.leaves[leaf]] = leaf;
      for (int above = leaf; above != dependency::kRoot; above = oracle.heads[above]) ++sizes_[above];
    }
  }

  // The parts of a join must be gold themselves.
  bool operator()(const Candidate& candidate) const {
    const Join& join = candidate.join;
    if (candidate.is_leaf()) return places_.count(join.left().first);
    const int modifier = places_.at(join.modifier().head_option);
    return places_.at(join.left().last) + 1 == places_.at(join.right().first) &&
           oracle_.heads[modifier] == places_.at(join.head().head_option) &&
           join.modifier().leaves == sizes_[modifier];
  }

 private:
  const Derivation& oracle_;
  std::unordered_map<const Option*, int> places_;
  std::vector<int> sizes_;  // the leaves under each
};

// Zhang (2013), section 3.2: whenever a wrong hypothesis tops the agenda, it is dropped, and the worst gold
// one there should have beaten it by 1.
std::vector<Violation> agenda_violations(Synthesizer& synthesizer, const SearchOptions& options,
                                         const Derivation& oracle) {
  std::vector<Violation> violations;
  const auto prefer = [&](const Hypothesis& better, const Hypothesis& worse, bool are_goals) {
    const Scaled pair[] = {{&better, 1.0f / better.leaves}, {&worse, -1.0f / worse.leaves}};
    violations.push_back({synthesizer.sum_features({pair, 2}, are_goals), 1});
  };

  const GoldTest is_gold(oracle);
  AgendaGrammar grammar(synthesizer, true);
  AgendaSearch search(grammar, SIZE_MAX);  // only gold hypotheses reach the chart
  for (const Candidate& leaf : synthesizer.leaves()) search.push(grammar.ranked(leaf));
  for (size_t steps = 0; options.expansions == 0 || steps < options.expansions; ++steps) {
    const AgendaGrammar::Candidate best = search.pop();
    if (!is_gold(best)) {
      const AgendaGrammar::Candidate* worst_gold = nullptr;
      for (const auto& other : search.agenda()) {
        if ((!worst_gold || other.priority < worst_gold->priority) && is_gold(other)) worst_gold = &other;
      }
      if (!worst_gold) break;
      prefer(*synthesizer.build(*worst_gold), *synthesizer.build(best), false);
    } else if (best.leaves() < static_cast<int>(oracle.leaves.size())) {
      search.expand(best);
    } else {
      // The whole should also beat those of its parts that are long enough to be chosen instead.
      const Hypothesis& whole = *synthesizer.build(best);
      for (const auto& [priority, part] : search.chart()) {
        if (is_goal(*part, synthesizer.source(), options)) prefer(whole, *part, true);
      }
      break;
    }
  }
  return violations;
}

}  // namespace

Lesson study(Synthesizer& synthesizer, const SearchOptions& options, bool substitutes,
             const dependency::Tree& source, const dependency::Tree& reference_tree) {
  const Reference reference(reference_tree);
  synthesizer.start(source, options.best_first && !substitutes ? nullptr : &reference);
  std::optional<Derivation> oracle = find_oracle(synthesizer, reference_tree);
  Lesson lesson{oracle.has_value(), {}};
  if (!oracle && !substitutes) return lesson;

  std::vector<Rated> translations;
  if (options.best_first) {
    if (!oracle) {
      search_and_rate(synthesizer, options, reference, K[1], translations);
      oracle.emplace(*best_of(translations, K[2]).hypothesis);
    }
    lesson.violations = agenda_violations(synthesizer, options, *oracle);
    return lesson;
  }

  search_and_rate(synthesizer, options, reference, K[4], translations);
  lesson.counts = reference.counts(*best_of(translations, 0).hypothesis);
  if (K[1] != 0) search_and_rate(synthesizer, options, reference, K[1], translations);
  if (oracle && K[5]) {
    const Hypothesis* whole = synthesizer.build(*oracle);
    if (whole->covered == source.size()) translations.push_back(rate(synthesizer.finish(*whole), reference));
  }
  if (K[9] > 0) {
    std::vector<Scaled> terms;
    for (auto& t : translations) terms.push_back({t.hypothesis, 0});
    const auto posterior = [&](float ww) {
      const Rated& top = best_of(translations, ww);
      std::vector<float> p;
      float z = 0;
      for (auto& t : translations) {
        p.push_back(std::exp((t.score + ww * t.worth - top.score - ww * top.worth) / K[9]));
        z += p.back();
      }
      for (auto& x : p) x /= z;
      return p;
    };
    if (K[12] == 0) {
      const auto p = posterior(0);
      float mean = 0;
      for (size_t i = 0; i < p.size(); ++i) mean += p[i] * translations[i].worth;
      for (size_t i = 0; i < p.size(); ++i) terms[i].scale = p[i] * (translations[i].worth - mean);
    } else {
      const auto p = posterior(K[2]), q = posterior(-K[3]);
      for (size_t i = 0; i < p.size(); ++i) terms[i].scale = p[i] - q[i];
    }
    terms.erase(std::remove_if(terms.begin(), terms.end(), [](Scaled t) { return std::abs(t.scale) < 1e-3; }),
                terms.end());
    float drift = 0;
    for (auto& t : terms) drift += t.scale / terms.size();
    for (auto& t : terms) t.scale -= drift;
    lesson.violations.push_back({synthesizer.sum_features(terms, true), 0});
    return lesson;
  }
  const Rated &hope = best_of(translations, K[2]), &fear = best_of(translations, -K[3]);
  if (hope.worth > fear.worth) {
    const Scaled pair[] = {{hope.hypothesis, 1}, {fear.hypothesis, -1}};
    lesson.violations.push_back(
        {synthesizer.sum_features({pair, 2}, true), K[7] * (hope.worth - fear.worth)});
  }
  return lesson;
}

}  // namespace tartib::synthesis
