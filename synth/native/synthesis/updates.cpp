#include "synthesis/updates.hpp"

#include <cmath>
#include <numeric>
#include <unordered_map>

#include "synthesis/agenda_search.hpp"
#include "synthesis/cube_search.hpp"
#include "synthesis/oracle.hpp"

namespace tartib::synthesis {
namespace {

using learning::SparseVector;

constexpr size_t kTexts = 16;  // different ones to look for
constexpr float kArcWorth = 0.1f, kGuidance = 0.5f;
constexpr float kHope = 1, kFear = -1;  // how much worth counts beside the score (Chiang 2012)
constexpr float kLeastShare = 1e-3f;    // of a translation in a gradient

// The translations that a search finds, each with its worth: BLEU in words of the reference, and a little for
// each arc that the reference has.
class Translations {
 public:
  Translations(Synthesizer& synthesizer, const SearchOptions& options, const Reference& reference,
               const tuning::BleuCounts& background, float guidance)
      : goals_(cube_search(synthesizer, options, kTexts, guidance)) {
    const int words = background.reference_length + reference.tree().size();
    for (const Goal& goal : goals_) {
      const double bleu = tuning::bleu(background + reference.counts(*goal.hypothesis));
      worths_.push_back(words * bleu + kArcWorth * reference.shared_arcs(*goal.hypothesis));
    }
  }

  // These rank by the score plus `weight` times the worth.
  const Hypothesis& best(float weight) const {
    const std::vector<double> shares = posteriors(weight);
    return *goals_[std::max_element(shares.begin(), shares.end()) - shares.begin()].hypothesis;
  }
  std::vector<double> posteriors(float weight) const {
    std::vector<double> shares;
    for (size_t i = 0; i < goals_.size(); ++i) shares.push_back(goals_[i].score + weight * worths_[i]);
    const double most = *std::max_element(shares.begin(), shares.end());
    for (double& share : shares) share = std::exp(share - most);
    const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share /= sum;
    return shares;
  }
  const std::vector<Goal>& goals() const { return goals_; }

 private:
  std::vector<Goal> goals_;
  std::vector<double> worths_;
};

// The soft ramp loss (Gimpel and Smith 2012): towards the features expected under hope, or those of the
// `oracle` if there is one, and away from those expected under fear.
SparseVector ramp_gradient(Synthesizer& synthesizer, const Translations& found, const Hypothesis* oracle) {
  const std::vector<double> hope = found.posteriors(kHope), fear = found.posteriors(kFear);
  std::vector<Scaled> terms;
  if (oracle) terms.push_back({oracle, 1});
  for (size_t i = 0; i < hope.size(); ++i) {
    const float scale = (oracle ? 0 : hope[i]) - fear[i];
    if (std::abs(scale) >= kLeastShare) terms.push_back({found.goals()[i].hypothesis, scale});
  }
  // The scales must still sum to 0, so that what all the translations have in common cancels.
  float excess = 0;
  for (const Scaled& term : terms) excess += term.scale / terms.size();
  for (Scaled& term : terms) term.scale -= excess;
  return synthesizer.sum_features(terms, true);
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
std::vector<SparseVector> agenda_violations(Synthesizer& synthesizer, const SearchOptions& options,
                                            const Derivation& oracle) {
  std::vector<SparseVector> violations;
  const auto prefer = [&](const Hypothesis& better, const Hypothesis& worse, bool are_goals) {
    const Scaled pair[] = {{&better, 1.0f / better.leaves}, {&worse, -1.0f / worse.leaves}};
    violations.push_back(synthesizer.sum_features({pair, 2}, are_goals));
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

Update find_update(Synthesizer& synthesizer, const SearchOptions& options, bool substitutes,
                   const dependency::Tree& source, const dependency::Tree& reference_tree,
                   const tuning::BleuCounts& background) {
  const Reference reference(reference_tree);
  synthesizer.start(source, options.best_first && substitutes ? &reference : nullptr);
  // Best-first search may leave source words out, but cube pruning may not.
  std::optional<Derivation> oracle =
      find_oracle(synthesizer, reference_tree, options.best_first ? 0 : source.size());
  Update update;
  update.reachable = oracle.has_value();
  if (!oracle && !substitutes) return update;

  if (options.best_first) {
    if (!oracle)
      oracle.emplace(Translations(synthesizer, options, reference, background, kGuidance).best(kHope));
    update.differences = agenda_violations(synthesizer, options, *oracle);
  } else {
    // A reachable reference is often reached by a fluke, so substitutes are better even for those.
    const Translations found(synthesizer, options, reference, background, 0);
    update.differences = {
        ramp_gradient(synthesizer, found, substitutes ? nullptr : synthesizer.build(*oracle))};
    update.counts = reference.counts(found.best(0));
  }
  return update;
}

}  // namespace tartib::synthesis
