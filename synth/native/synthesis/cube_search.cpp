// Hypotheses with one coverage form a cell. Each source span fills its cell from a queue of its own, so what
// is compared translates the same words. The coverages with gaps are too many for that: those of one size
// share a queue, in which an estimate of the covered words' cost evens them out.
#include "synthesis/cube_search.hpp"

#include <cmath>
#include <unordered_set>

#include "base/interrupt.hpp"

namespace tartib::synthesis {
namespace {

constexpr size_t kTreesPerText = 20;  // the most to try, on average

struct Cell {
  std::vector<const Hypothesis*> hypotheses;  // best first; never empty

  const Hypothesis& best() const { return *hypotheses[0]; }
};

// A place in the grid of two cells, for one of the four ways to join them. A leaf has no cells.
struct Corner {
  Candidate candidate;
  float priority, handicap;
  const Cell* cells[2];
  uint32_t ranks[2];

  bool operator<(const Corner& other) const { return priority < other.priority; }
};
using Queue = std::vector<Corner>;

class CubeSearch {
 public:
  CubeSearch(Synthesizer& synthesizer, const SearchOptions& options, float guidance)
      : synthesizer_(synthesizer),
        options_(options),
        guidance_(guidance),
        length_(synthesizer.source().size()),
        cells_(length_ + 1),
        word_estimates_(length_, -INFINITY) {
    for (const Candidate& leaf : synthesizer.leaves()) {
      const Hypothesis& covering = leaf.join.left();
      for (int word = covering.start; word < covering.end; ++word) {
        word_estimates_[word] = std::max(word_estimates_[word], rank(leaf) / covering.covered);
      }
    }
  }

  const Cell& run(size_t wanted) {
    std::vector<Queue> spans(length_);
    Queue gapped;
    for (int size = 1; size <= length_; ++size) {
      seed(size, spans, gapped);
      for (Queue& queue : spans) fill(size, queue, size == length_ ? wanted : 0);
      fill(size, gapped, 0);
    }
    return cells_[length_][0];
  }

 private:
  template <class Scored>
  float rank(const Scored& scored) const {
    return scored.score + guidance_ * scored.gain;
  }

  // That of a whole translation includes the features of its ends.
  float priority(Candidate candidate) {
    const Join& join = candidate.join;
    if (join.left().covered + (candidate.is_leaf() ? 0 : join.right().covered) == length_) {
      candidate.score = synthesizer_.finish(*synthesizer_.build(candidate)).score;
    }
    return rank(candidate);
  }

  float estimate(const Hypothesis& hypothesis) const {
    float sum = 0;
    for (int word = hypothesis.start; word < hypothesis.end; ++word) {
      if (hypothesis.coverage.covers(word)) sum += word_estimates_[word];
    }
    return sum;
  }

  // Queues the leaves of this size, and the best corner of every grid that makes it.
  void seed(int size, std::vector<Queue>& spans, Queue& gapped) {
    for (const Candidate& leaf : synthesizer_.leaves()) {
      if (leaf.join.left().covered == size)
        spans[leaf.join.left().start].push_back({leaf, priority(leaf), 0, {}, {}});
    }
    for (int first_size = 1; first_size < size; ++first_size) {
      check_interrupt();
      for (const Cell& first : cells_[first_size]) {
        for (const Cell& second : cells_[size - first_size]) {
          const Hypothesis &a = first.best(), &b = second.best();
          const int skipped = std::max(a.end, b.end) - a.start - size;
          if (b.start <= a.start || skipped < 0 ||
              (options_.gap_limit >= 0 && skipped > options_.gap_limit) || a.coverage.overlaps(b.coverage)) {
            continue;
          }
          Queue& queue = skipped ? gapped : spans[a.start];
          const float handicap = skipped ? estimate(a) + estimate(b) : 0;
          for (const Side head_side : {kLeft, kRight}) {
            queue.push_back(corner(first, second, 0, 0, head_side, handicap));
            queue.push_back(corner(second, first, 0, 0, head_side, handicap));
          }
        }
      }
    }
  }

  Corner corner(const Cell& left, const Cell& right, uint32_t i, uint32_t j, Side head_side, float handicap) {
    const Candidate candidate = synthesizer_.propose({{left.hypotheses[i], right.hypotheses[j]}, head_side});
    return {candidate, priority(candidate) - handicap, handicap, {&left, &right}, {i, j}};
  }

  // Makes cells of the best candidates that the queue leads to, and empties it. It goes past the pop limit
  // for `wanted` different texts.
  void fill(int size, Queue& queue, size_t wanted) {
    popped_.clear();
    std::unordered_set<uint64_t> texts;
    std::make_heap(queue.begin(), queue.end());
    const auto push = [&](const Corner& next) {
      queue.push_back(next);
      std::push_heap(queue.begin(), queue.end());
    };
    while (!queue.empty()) {
      check_interrupt(popped_.size());
      std::pop_heap(queue.begin(), queue.end());
      const Corner best = queue.back();
      queue.pop_back();
      const Hypothesis* built = synthesizer_.build(best.candidate);
      popped_.push_back({built->coverage.hash(), built});
      if (texts.size() < wanted) texts.insert(built->text_hash());
      const bool has_enough = texts.size() == wanted || popped_.size() >= kTreesPerText * wanted;
      if (has_enough && options_.pop_limit && popped_.size() >= options_.pop_limit) break;
      if (best.candidate.is_leaf()) continue;
      // Each place is reached in one way: down the first column, then along the row.
      const Cell &left = *best.cells[kLeft], &right = *best.cells[kRight];
      const auto [i, j] = best.ranks;
      const Side head_side = best.candidate.join.head_side;
      if (j == 0 && i + 1 < left.hypotheses.size())
        push(corner(left, right, i + 1, j, head_side, best.handicap));
      if (j + 1 < right.hypotheses.size()) push(corner(left, right, i, j + 1, head_side, best.handicap));
    }
    queue.clear();
    store(size);
  }

  // Under a pop limit, only the best of the hypotheses with the same words and head stays.
  void store(int size) {
    std::stable_sort(popped_.begin(), popped_.end(), [&](const Popped& a, const Popped& b) {
      return a.coverage != b.coverage ? a.coverage < b.coverage : rank(*a.hypothesis) > rank(*b.hypothesis);
    });
    seen_.clear();
    for (auto item = popped_.begin(); item != popped_.end(); ++item) {
      if (item == popped_.begin() || item->coverage != item[-1].coverage) cells_[size].emplace_back();
      if (options_.pop_limit == 0 || seen_.insert(item->hypothesis->signature()).second) {
        cells_[size].back().hypotheses.push_back(item->hypothesis);
      }
    }
  }

  struct Popped {
    uint64_t coverage;
    const Hypothesis* hypothesis;
  };

  Synthesizer& synthesizer_;
  const SearchOptions& options_;
  const float guidance_;
  const int length_;
  std::vector<std::vector<Cell>> cells_;  // by the number of words covered
  std::vector<float> word_estimates_;
  std::vector<Popped> popped_;
  std::unordered_set<uint64_t> seen_;
};

}  // namespace

std::vector<Goal> cube_search(Synthesizer& synthesizer, const SearchOptions& options, size_t wanted,
                              float guidance) {
  CubeSearch search(synthesizer, options, guidance);
  std::vector<Goal> goals;
  for (const Hypothesis* whole : search.run(wanted).hypotheses) goals.push_back(synthesizer.finish(*whole));
  return goals;
}

}  // namespace tartib::synthesis
