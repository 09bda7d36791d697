#include "decoder/extensions.hpp"

#include <algorithm>
#include <tuple>

namespace tartib::decoder {

Span<Group> Extensions::group(std::vector<Hypothesis*>& hypotheses, Arena& arena) {
  std::sort(hypotheses.begin(), hypotheses.end(), [](const Hypothesis* a, const Hypothesis* b) {
    return std::tie(a->coverage_hash, a->range.end, b->priority) <
           std::tie(b->coverage_hash, b->range.end, a->priority);
  });
  const Span<const Hypothesis*> sorted =
      arena.copy<const Hypothesis*>({hypotheses.data(), hypotheses.size()});
  const int length = options_.length();

  groups_.clear();
  for (size_t first = 0, end = 0; first < sorted.size(); first = end) {
    const Hypothesis& best = *sorted[first];
    const Coverage coverage =
        best.previous ? best.previous->progress->coverage.with(best.range.start, best.range.end, arena)
                      : Coverage(length, arena);
    gaps_.clear();
    float future = 0;
    for (int start = coverage.next_uncovered(0); start < length;
         start = coverage.next_uncovered(gaps_.back().end)) {
      gaps_.push_back({start, coverage.next_covered(start)});
      future += options_.future(gaps_.back());
    }
    const Progress* progress = arena.make(Progress{coverage, arena.copy<Range>(gaps_), best.range.end});
    while (end < sorted.size() && sorted[end]->coverage_hash == best.coverage_hash &&
           sorted[end]->range.end == best.range.end) {
      hypotheses[end++]->progress = progress;
    }
    groups_.push_back({sorted.subspan(first, end - first), progress, future});
  }
  std::sort(groups_.begin(), groups_.end(), [](const Group& a, const Group& b) {
    return a.hypotheses[0]->priority > b.hypotheses[0]->priority;
  });
  return arena.copy<Group>(groups_);
}

}  // namespace tartib::decoder
