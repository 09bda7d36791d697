// What one training pair teaches a model that searches best first (Zhang et al. 2014, section 2.2.2).
#pragma once

#include "synthesis/synthesizer.hpp"

namespace tartib::synthesis {

// Searches for the `oracle`, with a passive-aggressive update at each mistake. Returns how many it made.
// The synthesizer's model has the learner's sparse weights, and `dense` is its copy of the others.
size_t learn_from_agenda(Synthesizer& synthesizer, const SearchOptions& options, const Derivation& oracle,
                         learning::Learner& learner, std::vector<float>& dense);

}  // namespace tartib::synthesis
