#include "decoder/search.hpp"

#include <algorithm>
#include <limits>

#include "base/interrupt.hpp"

namespace tartib::decoder {
namespace {

using features::Scores;

// XOR these for the ranges of a coverage to hash it, however it was cut into ranges.
uint64_t range_hash(Range range) { return hash_combine(1, range.start) ^ hash_combine(1, range.end); }

// As std::pop_heap and pop_back, but with no branch on which child is larger, which is a coin toss.
template <class T>
T pop_largest(std::vector<T>& heap) {
  const T largest = heap[0];
  const size_t size = heap.size() - 1;
  size_t hole = 0;
  for (size_t child = 2; child <= size; child = 2 * hole + 2) {
    child -= (child == size) | (heap[child] < heap[child - 1]);
    heap[hole] = heap[child];
    hole = child;
  }
  heap[hole] = heap[size];
  if (hole < size) std::push_heap(heap.begin(), heap.begin() + hole + 1);
  heap.pop_back();
  return largest;
}

}  // namespace

Search::Search(const Model& model, const SearchOptions& options)
    : options_(options),
      features_(model.features, model.weights),
      option_source_(model, features_),
      sentence_(model, options, option_source_),
      extensions_(options, sentence_, constraints_, features_),
      stack_(options) {}

SentenceOptions& Search::collect(const Sentence& sentence) {
  arena_.reset();
  sentence_.collect(sentence, arena_);
  return sentence_;
}

Span<const Hypothesis*> Search::run(const Sentence& sentence, bool keep_alternatives) {
  collect(sentence);
  constraints_.reset(sentence, options_.distortion_limit);
  Hypothesis* empty = arena_.make(Hypothesis{});
  empty->state = features_.start(sentence, arena_);
  sentence_.for_each([&](Range range, Option& option) { features_.place(range, option); });
  sentence_.rank();
  renew_spare();
  std::vector<Hypothesis*> survivors{empty};

  closed_.clear();
  for (int covered = 1; covered <= sentence_.length(); ++covered) {
    check_interrupt();
    closed_.push_back(extensions_.group(survivors, arena_));
    completing_ = covered == sentence_.length();
    stack_.open(keep_alternatives);
    options_.cube_pruning ? fill_by_cube_pruning(covered) : fill_exhaustively(covered);
    survivors.swap(stack_.close());
  }
  std::sort(survivors.begin(), survivors.end(),
            [](const Hypothesis* a, const Hypothesis* b) { return a->score > b->score; });
  return arena_.copy<const Hypothesis*>({survivors.data(), survivors.size()});
}

size_t Search::remembered_bytes() const {
  return option_source_.remembered_bytes() + features_.remembered_bytes();
}

// Visits every way to reach `covered` words from a closed stack.
template <class Visit>
void Search::for_each_extension(int covered, Visit&& visit) const {
  size_t groups = 0;
  for (int size = 1; size <= std::min(covered, sentence_.longest_phrase()); ++size) {
    for (const Group& group : closed_[covered - size]) {
      check_interrupt(groups++);
      extensions_.for_each(group, size, visit);
    }
  }
}

void Search::fill_exhaustively(int covered) {
  size_t tried = 0;
  for_each_extension(covered, [&](const Extension& extension) {
    for (const Hypothesis* hypothesis : extension.group->hypotheses) {
      check_interrupt(tried++);
      for (const Option& option : extension.options) {
        add(*hypothesis, extension, option, score(*hypothesis, extension, option));
      }
    }
  });
}

void Search::fill_by_cube_pruning(int covered) {
  const auto candidate = [&](const Extension& extension, uint32_t grid, uint32_t row, uint32_t column) {
    const Option& option = extension.options[column];
    const float total = score(*extension.group->hypotheses[row], extension, option);
    return Candidate{priority(total, extension, option), grid, row, column};
  };

  // Only the best `pop_limit` corners can be popped (diversity apart), so the others are never queued.
  grids_.clear();
  queue_.clear();
  float threshold = -std::numeric_limits<float>::infinity();
  for_each_extension(covered, [&](const Extension& extension) {
    const Hypothesis& first = *extension.group->hypotheses[0];
    const Option& option = extension.options[0];
    const auto priority_with = [&](float added) { return priority(first.score + added, extension, option); };
    const auto is_lost = [&](float added) { return priority_with(added) < threshold; };
    Scores scores(features_.weights(), extension.score + option.score);
    if (!features_.extend(step(first, extension, option), scores, is_lost) || is_lost(scores.sum())) return;
    const Candidate corner{priority_with(scores.sum()), static_cast<uint32_t>(grids_.size()), 0, 0};
    grids_.push_back(extension);
    queue_.push_back(corner);
    if (queue_.size() < 2 * options_.pop_limit || options_.diversity > 0) return;
    std::nth_element(queue_.begin(), queue_.begin() + options_.pop_limit - 1, queue_.end(),
                     [](const Candidate& a, const Candidate& b) { return b < a; });
    queue_.resize(options_.pop_limit);
    threshold = queue_.back().priority;
  });

  std::make_heap(queue_.begin(), queue_.end());
  pops_by_coverage_.clear();
  for (size_t pops = 0; (pops < options_.pop_limit || options_.diversity > 0) && !queue_.empty(); ++pops) {
    check_interrupt(pops);
    const Candidate best = pop_largest(queue_);
    const Extension& extension = grids_[best.extension];
    const Hypothesis& hypothesis = *extension.group->hypotheses[best.hypothesis];
    if (options_.diversity > 0) {
      const size_t earlier = pops_by_coverage_[hypothesis.coverage_hash ^ range_hash(extension.range)]++;
      if (pops >= options_.pop_limit && earlier >= options_.diversity) continue;
    }
    const Option& option = extension.options[best.option];
    add(hypothesis, extension, option, score(hypothesis, extension, option));

    // Each cell is reached from one neighbour only, so none is queued twice.
    const auto enqueue = [&](uint32_t row, uint32_t column) {
      if (row == extension.group->hypotheses.size() || column == extension.options.size()) return;
      queue_.push_back(candidate(extension, best.extension, row, column));
      std::push_heap(queue_.begin(), queue_.end());
    };
    enqueue(best.hypothesis, best.option + 1);
    if (best.option == 0) enqueue(best.hypothesis + 1, 0);
  }
}

inline features::Step Search::step(const Hypothesis& hypothesis, const Extension& extension,
                                   const Option& option) const {
  return {*extension.group->progress, extension.range, option, completing_, hypothesis.state, spare_->state};
}

// The model score of `hypothesis` with `option` added.
inline float Search::score(const Hypothesis& hypothesis, const Extension& extension, const Option& option) {
  Scores scores(features_.weights(), extension.score + option.score);
  features_.extend(step(hypothesis, extension, option), scores);
  return hypothesis.score + scores.sum();
}

inline float Search::priority(float score, const Extension& extension, const Option& option) const {
  return completing_ ? score : score + extension.future + option.deferred;
}

// Offers the stack the hypothesis that the latest score() was of.
inline void Search::add(const Hypothesis& hypothesis, const Extension& extension, const Option& option,
                        float score) {
  const float rank = priority(score, extension, option);
  if (rank < stack_.threshold()) return;
  const Range range = extension.range;
  const uint64_t coverage_hash = hypothesis.coverage_hash ^ range_hash(range);
  *spare_ = {&hypothesis, &option, range, score, rank, spare_->state, coverage_hash, nullptr, nullptr};
  const uint64_t signature =
      features_.recombine(step(hypothesis, extension, option), hash_combine(coverage_hash, range.end));
  spare_ = stack_.add(spare_, signature);
  if (!spare_) renew_spare();
}

inline void Search::renew_spare() {
  spare_ = arena_.allocate<Hypothesis>();
  spare_->state = features_.new_state(arena_);
}

}  // namespace tartib::decoder
