#include "decoder/search.hpp"

#include <algorithm>
#include <limits>

#include "base/interrupt.hpp"

namespace tartib::decoder {
namespace {

const Option kNoOption{};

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
      option_source_(model, language_models_),
      sentence_(model, options, option_source_),
      extensions_(model, options, sentence_, constraints_),
      stack_(options) {
  for (const LanguageModelFeature& feature : model.language_models) {
    language_models_.emplace_back(*feature.model, model.weights[feature.first]);
    lms_only_lower_ &= model.weights[feature.first] >= 0;
  }
  lm_states_.resize(language_models_.size());
  for (const ReorderingFeature& feature : model.reorderings) {
    uses_last_start_ = true;
    uses_blocks_ |= feature.backward && feature.reference == kBlock;
    uses_forward_blocks_ |= feature.forward && feature.reference == kBlock;
  }
}

Span<const Hypothesis*> Search::run(const Sentence& sentence, bool keep_alternatives) {
  arena_.reset();
  spare_ = nullptr;
  sentence_.collect(sentence, arena_);
  constraints_.reset(sentence, options_.distortion_limit);

  Hypothesis* empty = arena_.make(Hypothesis{});
  empty->option = &kNoOption;
  empty->lm_states = arena_.allocate<lm::State>(lm_states_.size());
  for (size_t i = 0; i < lm_states_.size(); ++i)
    empty->lm_states[i] = language_models_[i].words().sentence_start();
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
  size_t bytes = option_source_.remembered_bytes();
  for (const LmScorer& model : language_models_) bytes += model.words().memory();
  return bytes;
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
  float bar = -std::numeric_limits<float>::infinity();
  for_each_extension(covered, [&](const Extension& extension) {
    const Hypothesis& first = *extension.group->hypotheses[0];
    const Option& option = extension.options[0];
    const float added = score_before_lms(first, extension, option);
    if (lms_only_lower_ && priority(first.score + added, extension, option) < bar) return;
    const Candidate corner{priority(score_with_lms(first, option, added), extension, option),
                           static_cast<uint32_t>(grids_.size()), 0, 0};
    if (corner.priority < bar) return;
    grids_.push_back(extension);
    queue_.push_back(corner);
    if (queue_.size() < 2 * options_.pop_limit || options_.diversity > 0) return;
    std::nth_element(queue_.begin(), queue_.begin() + options_.pop_limit - 1, queue_.end(),
                     [](const Candidate& a, const Candidate& b) { return b < a; });
    queue_.resize(options_.pop_limit);
    bar = queue_.back().priority;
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

// The model score of `hypothesis` with `option` added. Leaves the new LM states in lm_states_.
inline float Search::score(const Hypothesis& hypothesis, const Extension& extension, const Option& option) {
  return score_with_lms(hypothesis, option, score_before_lms(hypothesis, extension, option));
}

// What `option` adds, but for the language models.
inline float Search::score_before_lms(const Hypothesis& hypothesis, const Extension& extension,
                                      const Option& option) const {
  const Range last = hypothesis.range, next = extension.range;
  const Orientation relative = orientation(last, next);
  float added = extension.order_score + option.score + option.backward[kPhrase][relative] +
                hypothesis.option->forward[kPhrase][relative];
  if (uses_blocks_)
    added += option.backward[kBlock][orientation(BlockStack::top_of(hypothesis.blocks), next)];
  if (uses_forward_blocks_) {
    added += hypothesis.option->forward[kBlock][forward_block_orientation(last, next, hypothesis.coverage)];
  }
  return added;
}

inline float Search::score_with_lms(const Hypothesis& hypothesis, const Option& option, float added) {
  for (size_t i = 0; i < language_models_.size(); ++i) {
    lm::State state = hypothesis.lm_states[i];
    LmScorer& model = language_models_[i];
    added +=
        model.scale() * model.score(state, option.lm_words + i * option.length, option.length, completing_);
    lm_states_[i] = state;
  }
  return hypothesis.score + added;
}

inline float Search::priority(float score, const Extension& extension, const Option& option) const {
  return completing_ ? score : score + extension.future + option.outlook;
}

// Offers the stack the hypothesis that the latest score() was of.
inline void Search::add(const Hypothesis& hypothesis, const Extension& extension, const Option& option,
                        float score) {
  const float rank = priority(score, extension, option);
  if (rank < stack_.threshold()) return;
  if (!spare_) {
    spare_ = arena_.allocate<Hypothesis>();
    spare_->lm_states = arena_.allocate<lm::State>(lm_states_.size());
  }
  const Range range = extension.range;
  Hypothesis& added = *spare_;
  added = {&hypothesis,
           &option,
           range,
           score,
           rank,
           added.lm_states,
           uses_blocks_ ? BlockStack::push(hypothesis.blocks, range, arena_) : nullptr,
           hypothesis.coverage_hash ^ range_hash(range),
           nullptr,
           {}};

  // All that later scores depend on. Labelled variants differ in their forward scores, and so stay apart.
  uint64_t signature = hash_combine(added.coverage_hash, range.end);
  if (uses_last_start_) signature = hash_combine(signature ^ option.forward_hash, range.start);
  if (uses_blocks_) signature = hash_combine(signature, added.blocks->hash);
  for (size_t i = 0; i < lm_states_.size(); ++i) {
    signature = hash_combine(signature, added.lm_states[i] = lm_states_[i]);
  }
  spare_ = stack_.add(&added, signature);
}

}  // namespace tartib::decoder
