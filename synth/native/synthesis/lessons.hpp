// What one training pair has to teach: pairs of hypotheses that the model ranks wrongly.
#pragma once

#include "synthesis/synthesizer.hpp"

namespace tartib::synthesis {

struct Violation {
  learning::SparseVector difference;  // the features of the better less those of the worse, simplified
  float margin;                       // by which the better should win
};

struct Lesson {
  bool reachable = false;
  std::vector<Violation> violations;
  tuning::BleuCounts counts{};
};

// Without `substitutes`, an unreachable reference teaches nothing. The weights are not changed.
Lesson study(Synthesizer& synthesizer, const SearchOptions& options, bool substitutes,
             const dependency::Tree& source, const dependency::Tree& reference);

inline std::vector<float> K;
inline tuning::BleuCounts BG;

}  // namespace tartib::synthesis
