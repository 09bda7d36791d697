// Och's (2003) exact search for the highest BLEU along a line through weight space.
//
// At `weights + step * direction`, a candidate's score is a straight line in `step`. The upper envelope of
// a sentence's lines tells which candidate wins where, so BLEU changes only at the envelopes' corners.
#pragma once

#include "tuning/pool.hpp"

namespace tartib::tuning {

struct Step {
  double size;
  double bleu;
};

class LineSearch {
 public:
  explicit LineSearch(const Pool& pool);

  // Makes `weights` the point that lines go through, and returns its BLEU.
  double move_to(const Weights& weights);

  // The middle of the best stretch of the line; of equally good ones, the nearest. Stretches narrower than
  // `resolution` are passed over, since rounding the weights would miss them.
  Step best_step(const Weights& direction, double resolution);

 private:
  struct Line {
    double slope, height;
    uint32_t candidate;
  };
  struct Corner {
    double step;
    const BleuCounts *before, *after;
  };
  struct Sentence {
    std::vector<double> scores;
    size_t best;
  };

  const BleuCounts& add_envelope(const Candidates& candidates, const Sentence& sentence);
  void add_corners(const Candidates& candidates, Line left, Line right, Line* first, Line* last);

  const Pool& pool_;
  std::vector<Sentence> sentences_;
  std::vector<double> slopes_;
  std::vector<Line> lines_;
  std::vector<Corner> corners_;
};

}  // namespace tartib::tuning
