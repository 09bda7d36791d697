// Synthesis in order of size, by cube pruning (Chiang 2007) over coverage vectors.
#pragma once

#include "synthesis/synthesizer.hpp"

namespace tartib::synthesis {

// The translations that cover the whole sentence, in no order. It tries to find `wanted` different texts.
// Hypotheses are ranked by their score plus `guidance` times their gain.
std::vector<Goal> cube_search(Synthesizer& synthesizer, const SearchOptions& options, size_t wanted,
                              float guidance = 0);

}  // namespace tartib::synthesis
