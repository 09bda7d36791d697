// Minimum Bayes risk: choose the translation that agrees most with the others, weighted by their posteriors.
// A posterior is proportional to exp(scale * model score).
#pragma once

#include <string>
#include <vector>

#include "lattice/lattice.hpp"

namespace tartib::lattice {

// For each of an n-best list's distinct `texts`, its expected sentence BLEU with the list as references
// (Kumar and Byrne 2004). BLEU is smoothed as in Moses, by adding 1 to the counts of 2-, 3- and 4-grams.
std::vector<double> expected_bleu(const std::vector<std::string>& texts, const std::vector<double>& scores,
                                  double scale);

// For each of `texts`, the linear gain of Tromble et al. (2008): thetas[0] for each word, and for each n-gram
// thetas[n] times the posterior of the lattice's paths that contain it. Only the `max_arcs` arcs on the best
// paths are used.
std::vector<double> expected_linear_bleu(const std::vector<std::string>& texts, const Lattice& lattice,
                                         double scale, const std::vector<double>& thetas, size_t max_arcs);

// For each of `texts`, its BLEU against the expected length and n-gram counts of the lattice's paths (DeNero
// et al. 2009). It is smoothed and pruned as above.
std::vector<double> consensus_bleu(const std::vector<std::string>& texts, const Lattice& lattice,
                                   double scale, size_t max_arcs);

}  // namespace tartib::lattice
