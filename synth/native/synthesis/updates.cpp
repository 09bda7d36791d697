#include "synthesis/updates.hpp"

#include <cmath>
#include <numeric>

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

}  // namespace

Update find_update(Synthesizer& synthesizer, const SearchOptions& options, bool substitutes,
                   const dependency::Tree& source, const dependency::Tree& reference_tree,
                   const tuning::BleuCounts& background) {
  const Reference reference(reference_tree);
  synthesizer.start(source);
  const std::optional<Derivation> oracle = find_oracle(synthesizer, reference_tree, source.size());
  Update update;
  update.reachable = oracle.has_value();
  if (!oracle && !substitutes) return update;

  // A reachable reference is often reached by a fluke, so substitutes are better even for those.
  const Translations found(synthesizer, options, reference, background, 0);
  update.gradient = ramp_gradient(synthesizer, found, substitutes ? nullptr : synthesizer.build(*oracle));
  update.counts = reference.counts(found.best(0));
  return update;
}

Derivation find_substitute(Synthesizer& synthesizer, const SearchOptions& options,
                           const Reference& reference) {
  return Derivation(Translations(synthesizer, options, reference, kPrior, kGuidance).best(kHope));
}

}  // namespace tartib::synthesis
