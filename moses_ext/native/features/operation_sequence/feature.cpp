#include "features/operation_sequence/feature.hpp"

#include "text/words.hpp"

namespace tartib::features::operation_sequence {

OperationSequence::OperationSequence(const Place& place, const std::shared_ptr<lm::Model>& model,
                                     int input_factor, int output_factor, bool has_counts)
    : Feature(place),
      model_(*model),
      input_factor_(input_factor),
      output_factor_(output_factor),
      has_counts_(has_counts),
      scorer_(*model),
      insert_gap_(model->id(kInsertGap)),
      jump_forward_(model->id(kJumpForward)) {}

// Scores the pair as if it were a whole sentence, with no history.
void OperationSequence::estimate(const PhrasePair& pair, Option& option, Arena& arena, Scores& scores) {
  const bool is_copied = !pair.target.table && input_factor_ == 0 && output_factor_ == 0;
  std::vector<std::string_view> source, target;
  for (const SourceWord& word : pair.source) source.push_back(word[input_factor_]);
  for (int i = 0; i < pair.target.size(); ++i) {
    target.push_back(is_copied ? kIdentical : pair.target.word(i, output_factor_));
  }
  std::vector<Operation> operations;
  for (const auto& [kind, position, name] : lexical_operations(source, target, pair.links())) {
    // A [ is protected at the start of a word, but not within the name of an operation.
    const bool has_escape = name.find('&') != name.npos;
    operations.push_back({kind, position, model_.id(has_escape ? protect(restore(name)) : name)});
  }
  *data<Span<Operation>>(option) = arena.copy<Operation>(operations);

  const Range whole{0, static_cast<int>(source.size())};
  cursor_.reset(0, {&whole, 1}, whole.end);
  lm::State history = lm::kNoHistory;
  score(operations, 0, history, scores);
}

void OperationSequence::start(void* state) { new (state) State{0, scorer_.words().sentence_start()}; }

void OperationSequence::extend(const Step& step, Scores& scores) {
  auto [position, history] = *before<State>(step);
  cursor_.reset(position, step.progress.gaps, source().length());
  score(*data<Span<Operation>>(step.option), step.range.start, history, scores);
  *after<State>(step) = {cursor_.position(), history};
}

uint64_t OperationSequence::recombine(const Step& step, uint64_t hash) {
  const State& state = *after<State>(step);
  return hash_combine(hash_combine(hash, state.position), state.history);
}

// As in Moses, the probability stays in log10, and the end of the sentence is not scored.
void OperationSequence::score(Span<Operation> operations, int start, lm::State& history, Scores& scores) {
  float log_probability = 0;
  int gap_width = 0, gaps = 0, open_gaps = 0, deletions = 0;
  for (const Operation& operation : operations) {
    if (operation.kind != Kind::kTargetOnly) {
      const int word = start + operation.source;
      if (operation.kind != Kind::kContinueCept) gap_width += word - cursor_.first_left();
      const Move move = cursor_.generate(word);
      log_probability += score_move(move, history);
      gaps += move.leaves_gap || move.skips;
      open_gaps += cursor_.open_gaps();
      deletions += operation.kind == Kind::kSourceOnly;
    }
    log_probability += scorer_.advance(history, operation.id);
  }
  scores.add(first_, log_probability);
  if (!has_counts_) return;
  scores.add(first_ + 1, gap_width);
  scores.add(first_ + 2, gaps);
  scores.add(first_ + 3, open_gaps);
  scores.add(first_ + 4, deletions);
}

float OperationSequence::score_move(const Move& move, lm::State& history) {
  while (static_cast<int>(jumps_back_.size()) < move.jumps_back) {
    jumps_back_.push_back(model_.id(jump_back(static_cast<int>(jumps_back_.size()) + 1)));
  }
  float sum = 0;
  if (move.leaves_gap) sum += scorer_.advance(history, insert_gap_);
  if (move.jumps_forward) sum += scorer_.advance(history, jump_forward_);
  if (move.jumps_back) sum += scorer_.advance(history, jumps_back_[move.jumps_back - 1]);
  if (move.skips) sum += scorer_.advance(history, insert_gap_);
  return sum;
}

}  // namespace tartib::features::operation_sequence
