#include "metrics/ter.hpp"

#include <algorithm>
#include <tuple>

#include "base/parallel.hpp"
#include "metrics/edit_distance.hpp"
#include "text/words.hpp"

namespace tartib {
namespace {

constexpr int kMaxBlock = 10;
constexpr int kMaxDistance = 50;     // between a block's places in the hypothesis and the reference
constexpr size_t kMaxShifts = 1000;  // tried for one sentence pair

struct Shift {
  int start, length, target;

  // A target past the block is a place among the other words; any other is the block's new start.
  Words applied_to(Words words) const {
    const auto block = words.begin() + start, after = block + length;
    if (target < start) {
      std::rotate(words.begin() + target, block, after);
    } else {
      const size_t end = target > start + length ? target : target + length;
      std::rotate(block, after, words.begin() + std::min(end, words.size()));
    }
    return words;
  }
};

// A block may move if the reference has it too and it is not yet matched on either side. It moves to
// where the path puts any edge between the words of the reference's copy. Gives up past `limit` shifts.
std::vector<Shift> possible_shifts(const Words& words, const Words& reference, const EditPath& path,
                                   size_t limit) {
  const int size = words.size(), reference_size = reference.size();
  std::vector<Shift> shifts;
  for (int i = 0; i < size && shifts.size() < limit; ++i) {
    for (int j = std::max(0, i - kMaxDistance); j < reference_size && j <= i + kMaxDistance; ++j) {
      const int longest = std::min({kMaxBlock, size - i, reference_size - j});
      bool matched_here = true, matched_there = true;
      for (int last = 0; last < longest && words[i + last] == reference[j + last]; ++last) {
        matched_here &= path.hypothesis_matched[i + last];
        matched_there &= path.reference_matched[j + last];
        const int aligned = path.consumed[j + 1] - 1;
        if (matched_here || matched_there || (aligned >= i && aligned <= i + last)) continue;
        for (int edge = j; edge <= j + last + 1; ++edge) {
          if (edge > j && path.consumed[edge] == path.consumed[edge - 1]) continue;
          shifts.push_back({i, last + 1, path.consumed[edge]});
        }
      }
    }
  }
  return shifts;
}

uint32_t count_edits(Words words, const Words& reference) {
  if (words.empty()) return reference.size();
  EditDistance distance(reference, words.size());
  size_t budget = kMaxShifts;
  for (uint32_t shifted = 0;; ++shifted) {
    const int current = distance(words);
    const std::vector<Shift> shifts = possible_shifts(words, reference, distance.path(words), budget);
    if (shifts.size() >= budget) return shifted + current;
    budget -= shifts.size();
    // The shift that saves most wins; then the longest, the earliest, and the one that lands earliest.
    std::tuple best(current, 0, 0, 0);
    for (const Shift& shift : shifts) {
      check_interrupt();
      best = std::min(best, {distance(shift.applied_to(words)), -shift.length, shift.start, shift.target});
    }
    const auto [remaining, minus_length, start, target] = best;
    if (remaining == current) return shifted + current;
    words = Shift{start, -minus_length, target}.applied_to(words);
  }
}

}  // namespace

std::vector<uint32_t> count_ter_edits(const std::vector<std::pair<std::string, std::string>>& pairs,
                                      unsigned threads) {
  std::vector<uint32_t> edits(pairs.size());
  parallel_for(pairs.size(), threads, [&](size_t index, unsigned) {
    Vocabulary vocabulary;
    const auto ids = [&](std::string_view text) {
      Words words;
      for_each_word(text, [&](std::string_view word) { words.push_back(vocabulary.add(word)); });
      return words;
    };
    edits[index] = count_edits(ids(pairs[index].first), ids(pairs[index].second));
  });
  return edits;
}

}  // namespace tartib
