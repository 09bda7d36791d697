#include "tuning/line_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tartib::tuning {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kOvershoot = 1e3;  // how far to go into a stretch with no end, in units of the resolution

double step_within(double from, double to, double resolution) {
  const double margin = kOvershoot * resolution;
  if (from == -kInfinity) return std::min(0.0, to - margin);
  if (to == kInfinity) return std::max(0.0, from + margin);
  return (from + to) / 2;
}

}  // namespace

LineSearch::LineSearch(const Pool& pool) : pool_(pool) {
  size_t most = 0;
  for (const Candidates& candidates : pool.sentences()) {
    sentences_.push_back({std::vector<double>(candidates.size()), 0});
    most = std::max(most, candidates.size());
  }
  slopes_.resize(most);
  lines_.resize(most);
}

double LineSearch::move_to(const Weights& weights) {
  BleuCounts total;
  for (size_t i = 0; i < sentences_.size(); ++i) {
    auto& [scores, best] = sentences_[i];
    pool_.sentences()[i].score(weights, scores.data());
    best = best_of(scores);
    total += pool_.sentences()[i].counts(best);
  }
  return bleu(total);
}

Step LineSearch::best_step(const Weights& direction, double resolution) {
  corners_.clear();
  BleuCounts total;
  for (size_t i = 0; i < sentences_.size(); ++i) {
    pool_.sentences()[i].score(direction, slopes_.data());
    total += add_envelope(pool_.sentences()[i], sentences_[i]);
  }
  std::sort(corners_.begin(), corners_.end(),
            [](const Corner& a, const Corner& b) { return a.step < b.step; });

  Step best{0, -1};
  double from = -kInfinity;
  const auto consider_up_to = [&](double to) {
    if (to - from > resolution) {
      const Step step{step_within(from, to, resolution), bleu(total)};
      if (step.bleu > best.bleu || (step.bleu == best.bleu && std::abs(step.size) < std::abs(best.size))) {
        best = step;
      }
    }
    from = to;
  };
  for (const Corner& corner : corners_) {
    consider_up_to(corner.step);
    (total -= *corner.before) += *corner.after;
  }
  consider_up_to(kInfinity);
  return best;
}

// Returns the counts of the candidate that wins at the far left.
//
// Few lines reach the envelope, so rather than sort them all we discard them as Quickhull does. Three are
// known to be on it: the flattest, the steepest, and the best at step 0. Any other must pass above one of
// the two points where these cross.
const BleuCounts& LineSearch::add_envelope(const Candidates& candidates, const Sentence& sentence) {
  const auto line = [&](size_t i) { return Line{slopes_[i], sentence.scores[i], static_cast<uint32_t>(i)}; };
  const Line middle = line(sentence.best);
  Line left = middle, right = middle;
  for (size_t i = 0; i < candidates.size(); ++i) {
    const Line next = line(i);
    if (next.slope <= left.slope && (next.slope < left.slope || next.height > left.height)) left = next;
    if (next.slope >= right.slope && (next.slope > right.slope || next.height > right.height)) right = next;
  }
  for (const auto& [a, b] : {std::pair(left, middle), std::pair(middle, right)}) {
    if (a.slope == b.slope) continue;
    const double step = (a.height - b.height) / (b.slope - a.slope), top = a.height + step * a.slope;
    Line* last = lines_.data();
    for (size_t i = 0; i < candidates.size(); ++i) {
      last->candidate = static_cast<uint32_t>(i);
      last += sentence.scores[i] + step * slopes_[i] > top;
    }
    for (Line* kept = lines_.data(); kept != last; ++kept) *kept = line(kept->candidate);
    add_corners(candidates, a, b, lines_.data(), last);
  }
  return candidates.counts(left.candidate);
}

// Adds the corners between two lines of the envelope. Any line between them is in [first, last).
void LineSearch::add_corners(const Candidates& candidates, Line left, Line right, Line* first, Line* last) {
  for (;;) {
    const double step = (left.height - right.height) / (right.slope - left.slope);
    const auto score = [&](const Line& line) { return line.height + step * line.slope; };
    last = std::partition(first, last, [&](const Line& line) {
      return (score(line) > score(left)) & (line.slope > left.slope) & (line.slope < right.slope);
    });
    if (first == last) {
      corners_.push_back({step, &candidates.counts(left.candidate), &candidates.counts(right.candidate)});
      return;
    }
    const Line top = *std::max_element(first, last, [&](const Line& a, const Line& b) {
      return std::pair(score(a), b.candidate) < std::pair(score(b), a.candidate);
    });
    Line* const split = std::partition(first, last, [&](const Line& line) { return line.slope < top.slope; });
    if (split - first < last - split) {  // recursing into the smaller side bounds the depth
      add_corners(candidates, left, top, first, split);
      left = top, first = split;
    } else {
      add_corners(candidates, top, right, split, last);
      right = top, last = split;
    }
  }
}

}  // namespace tartib::tuning
