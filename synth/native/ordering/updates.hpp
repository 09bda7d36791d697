// What the transition system learns from one sentence, whose tree must be projective.
#pragma once

#include "ordering/beam_search.hpp"
#include "ordering/trainer.hpp"

namespace tartib::ordering::transition {

// Early update (Collins and Roark 2004): a mistake is found when the derivation of `reference` falls off the
// beam. The search then goes on from it, so that the rest of the sentence teaches too. If `soft`, it is set
// against the whole beam by their posteriors (Andor et al. 2016), and otherwise against the best.
std::vector<Mistake> find_mistakes(Linearizer& linearizer, const Linearization& reference, size_t beam,
                                   bool soft);

// For a generative model, with no search: the gradient of the likelihood of each move, and of telling each
// word from noise (Gutmann and Hyvärinen 2010). The bag's noise tokens must be drawn as words are in text;
// with none, nothing is learned.
Mistake contrastive_gradient(Linearizer& linearizer, const Linearization& reference,
                             const learning::Weights& weights);

// From its features, not from the search's tables, and without the network's share.
float score(Linearizer& linearizer, const std::vector<Action>& actions, const learning::Weights& weights);

}  // namespace tartib::ordering::transition
