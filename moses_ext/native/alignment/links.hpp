// Files of links like `0-0 2-1`, source first: writing them from samples, and joining two directions.
#pragma once

#include <vector>

#include "alignment/sampler.hpp"
#include "text/lines.hpp"

namespace tartib::alignment {

// Gives each word of `generated` the link that most of the samples have for it.
void write_consensus(const Corpus& generated, bool generated_is_source,
                     const std::vector<const Sample*>& samples, const Sink& sink);

// symal's -alignment.
enum class Method { kIntersect, kUnion, kGrow, kSourceToTarget, kTargetToSource };

struct Heuristic {
  Method method;
  bool diagonal;  // growing looks at the corners too
  bool final;     // after growing, links of uncovered words are added
  bool both;      // but only if both their words are uncovered
};

// Writes what symal does. `forward` has at most one link for each target word, and `reverse` for each
// source word.
void symmetrize(LineReader forward, LineReader reverse, const Heuristic& heuristic, const Sink& sink);

}  // namespace tartib::alignment
