#include "synthesis/synthesizer.hpp"

#include <cmath>
#include <unordered_map>

#include "synthesis/source_templates.hpp"
#include "synthesis/tallies.hpp"

namespace tartib::synthesis {
namespace {

using lm::kLn10;

// Joins the nodes of a projective tree below `root`, each head taking its right dependents first.
template <class Heads, class Node, class Attach>
const Hypothesis* assemble(int root, int size, const Heads& head_of, const Node& node, const Attach& attach) {
  const Hypothesis* tree = node(root);
  for (int i = root + 1; i < size; ++i) {
    if (head_of(i) == root) tree = attach(Join{{tree, assemble(i, size, head_of, node, attach)}, kLeft});
  }
  for (int i = root - 1; i >= 0; --i) {
    if (head_of(i) == root) tree = attach(Join{{assemble(i, size, head_of, node, attach), tree}, kRight});
  }
  return tree;
}

template <class Heads>
int root_of(const Heads& head_of) {
  int root = 0;
  while (head_of(root) != dependency::kRoot) ++root;
  return root;
}

}  // namespace

Synthesizer::Synthesizer(const Model& model) : model_(model) {
  for (const auto& feature : model.language_models) language_models_.emplace_back(*feature.model);
}

void Synthesizer::start(const dependency::Tree& source, const Reference* reference, Terms terms) {
  arena_.reset();
  source_.emplace(source, terms);
  reference_ = reference;
  leaves_.clear();
  for (const Option* option : look_up_options(model_, *source_, arena_)) {
    const Hypothesis* leaf = build_leaf(*option);
    leaves_.push_back({{{leaf, nullptr}, kLeft}, leaf->score, leaf->gain});
  }
}

size_t Synthesizer::remembered_bytes() const {
  size_t bytes = 0;
  for (const features::LmScorer& scorer : language_models_) bytes += scorer.words().memory();
  return bytes;
}

// What each step adds

template <class Tally>
void Synthesizer::describe_word(const Hypothesis& word, Tally& tally) {
  tally.dense(model_.places[kWordPenalty], -1);
  for (size_t i = 0; i < language_models_.size() && !model_.joins_only; ++i) {
    tally.dense(model_.language_models[i].first, kLn10 * word.lm_words[i].log_probability);
  }
  tally.sparse(model_.places[kTargetSyntax], [&](auto& fire) { size_templates(word.head_word(), 1, fire); });
}

template <class Tally>
void Synthesizer::describe_option(const Option& option, Tally& tally) {
  for (size_t i = 0; i < option.scores.size(); ++i) tally.dense(model_.table.first + i, option.scores[i]);
  const auto is_inserted = [](const TargetWord& word) { return word.link == kUnlinked; };
  tally.dense(model_.places[kPhrasePenalty], 1);
  tally.dense(model_.places[kDroppedWords], -1.0f * option.dropped.size());
  tally.dense(model_.places[kInsertedWords],
              -std::count_if(option.words.begin(), option.words.end(), is_inserted));
  tally.sparse(model_.places[kPhrasePairs], [&](auto& fire) { phrase_pair_template(option, fire); });
  tally.sparse(model_.places[kSourceContext], [&](auto& fire) { context_templates(option, source(), fire); });
}

template <class Tally>
void Synthesizer::describe_join(const Join& join, Tally& tally) {
  const Hypothesis &left = join.left(), &right = join.right();
  for (size_t i = 0; i < language_models_.size(); ++i) {
    lm::State state = left.lm_words[(i + 1) * left.size() - 1].state;
    tally.dense(model_.language_models[i].first, kLn10 * rescore(i, state, right));
  }
  tally.sparse(model_.places[kTargetSyntax], [&](auto& fire) { arc_templates(join, fire); });
  tally.sparse(model_.places[kSurfacePatterns], [&](auto& fire) { border_templates(join, fire); });
  if (left.last == right.first) return;  // within an option
  tally.dense(model_.places[kDistortion], -std::abs(right.first->start - left.last->end));
  tally.sparse(model_.places[kBilingualSyntax],
               [&](auto& fire) { bilingual_templates(join, source(), fire); });
  tally.sparse(model_.places[kSourceOrder], [&](auto& fire) { order_templates(join, source(), fire); });
}

template <class Tally>
void Synthesizer::describe_completion(const Hypothesis& hypothesis, Tally& tally) {
  tally.sparse(model_.places[kTargetSyntax], [&](auto& fire) { completion_templates(hypothesis, fire); });
}

template <class Tally>
void Synthesizer::describe_goal(const Hypothesis& goal, Tally& tally) {
  for (size_t i = 0; i < language_models_.size(); ++i) {
    features::LmScorer& scorer = language_models_[i];
    lm::State state = scorer.words().sentence_start();
    const float change = rescore(i, state, goal);
    tally.dense(model_.language_models[i].first, kLn10 * (change + scorer.end_sentence(state)));
  }
  describe_completion(goal, tally);
  tally.dense(model_.places[kDistortion], -goal.first->start);
  tally.dense(model_.places[kDroppedWords], goal.covered - source().size());
  tally.sparse(model_.places[kSurfacePatterns], [&](auto& fire) { sentence_templates(goal, fire); });
  tally.sparse(model_.places[kSourceOrder], [&](auto& fire) { opening_templates(goal, source(), fire); });
}

template <class Tally>
void Synthesizer::describe_last_step(const Hypothesis& hypothesis, Tally& tally) {
  if (hypothesis.leaves == 1 && hypothesis.words.size() == hypothesis.first->words.size()) {
    describe_option(*hypothesis.first, tally);
  }
  if (hypothesis.is_word()) return describe_word(hypothesis, tally);
  describe_completion(hypothesis.join.modifier(), tally);
  describe_join(hypothesis.join, tally);
}

template <class Tally>
void Synthesizer::describe_all(const Hypothesis& hypothesis, Tally& tally) {
  describe_last_step(hypothesis, tally);
  if (hypothesis.is_word()) return;
  for (const Hypothesis* part : hypothesis.join.parts) describe_all(*part, tally);
}

// How much the log10 probability of a hypothesis changes when it comes after `state`, which moves past it.
// Only its first few words can change; those are written to `rescored`, if that is given.
float Synthesizer::rescore(size_t model, lm::State& state, const Hypothesis& hypothesis, LmWord* rescored) {
  const LmWord* words = hypothesis.lm_words + model * hypothesis.size();
  float change = 0;
  for (int i = 0; i < hypothesis.size(); ++i) {
    const float log_probability = language_models_[model].advance(state, words[i].id);
    change += log_probability - words[i].log_probability;
    if (rescored) rescored[i] = {words[i].id, state, log_probability};
    if (state == words[i].state) {
      state = words[hypothesis.size() - 1].state;
      break;
    }
  }
  return change;
}

std::vector<float> Synthesizer::dense_values(const Hypothesis& goal) {
  ValueTally tally{model_};
  describe_all(goal, tally);
  describe_goal(goal, tally);
  return std::move(tally.values);
}

// A part that several hypotheses share is described once, with the sum of their scales.
learning::SparseVector Synthesizer::sum_features(Span<Scaled> hypotheses, bool are_goals) {
  std::vector<Scaled> parts;  // in order of arrival, so that the sum does not depend on addresses
  std::unordered_map<const Hypothesis*, size_t> places;
  const auto add = [&](const auto& recurse, const Hypothesis* part, float scale) -> void {
    const auto [place, is_new] = places.try_emplace(part, parts.size());
    if (is_new) parts.push_back({part, 0});
    parts[place->second].scale += scale;
    if (part->is_word()) return;
    for (const Hypothesis* below : part->join.parts) recurse(recurse, below, scale);
  };
  learning::SparseVector sum;
  for (const auto [hypothesis, scale] : hypotheses) {
    VectorTally tally{model_, scale, sum};
    if (are_goals) describe_goal(*hypothesis, tally);
    add(add, hypothesis, scale);
  }
  for (const auto [part, scale] : parts) {
    VectorTally tally{model_, scale, sum};
    if (std::abs(scale) > learning::kNegligible) describe_last_step(*part, tally);
  }
  learning::simplify(sum);
  return sum;
}

// Building

Candidate Synthesizer::propose(const Join& join) {
  ScoreTally tally{model_, join.left().score + join.right().score + join.modifier().completion};
  describe_join(join, tally);
  return {join, tally.score, reference_ ? join.left().gain + join.right().gain + reference_->gain(join) : 0};
}

Goal Synthesizer::finish(const Hypothesis& hypothesis) {
  ScoreTally tally{model_, hypothesis.score};
  describe_goal(hypothesis, tally);
  return {&hypothesis, tally.score};
}

void Synthesizer::refresh(const Hypothesis& hypothesis) {
  ScoreTally whole{model_}, completion{model_};
  if (hypothesis.leaves == 1) {
    describe_all(hypothesis, whole);
  } else {
    whole.score = propose(hypothesis.join).score;
  }
  describe_completion(hypothesis, completion);
  Hypothesis& own = const_cast<Hypothesis&>(hypothesis);  // it lies in our arena
  own.score = whole.score;
  own.completion = completion.score;
}

const Hypothesis* Synthesizer::build(const Candidate& candidate) {
  const Join& join = candidate.join;
  if (candidate.is_leaf()) return &join.left();
  const Hypothesis &left = join.left(), &right = join.right();
  const int size = left.size() + right.size();
  Hypothesis whole = join.head();
  whole.join = join;
  whole.score = candidate.score;
  whole.gain = candidate.gain;

  Token* words = arena_.allocate<Token>(size);
  std::copy(right.words.begin(), right.words.end(), std::copy(left.words.begin(), left.words.end(), words));
  whole.words = {words, static_cast<size_t>(size)};
  LmWord* lm_words = arena_.allocate<LmWord>(size * language_models_.size());
  whole.lm_words = lm_words;
  for (size_t i = 0; i < language_models_.size(); ++i, lm_words += size) {
    LmWord* border = std::copy_n(left.lm_words + i * left.size(), left.size(), lm_words);
    std::copy_n(right.lm_words + i * right.size(), right.size(), border);
    lm::State state = border[-1].state;
    rescore(i, state, right, border);
  }

  if (join.head_side == kRight) whole.head += left.size();
  Dependents& dependents = whole.dependents[opposite(join.head_side)];
  dependents = {join.modifier().head_word(), dependents.outermost.tag, dependents.count + 1};
  if (left.last != right.first) {
    whole.first = left.first;
    whole.last = right.last;
    whole.leaves = candidate.leaves();
    whole.coverage = left.coverage.with(right.coverage, arena_);
    whole.start = std::min(left.start, right.start);
    whole.end = std::max(left.end, right.end);
    whole.covered = left.covered + right.covered;
  }
  return complete(whole);
}

const Hypothesis* Synthesizer::build(const Derivation& derivation) {
  const auto head_of = [&](int leaf) { return derivation.heads[leaf]; };
  return assemble(
      root_of(head_of), derivation.leaves.size(), head_of,
      [&](int leaf) { return build_leaf(*derivation.leaves[leaf]); },
      [&](const Join& join) { return build(propose(join)); });
}

const Hypothesis* Synthesizer::build_word(const Option& option, int position) {
  const TargetWord& target = option.words[position];
  LmWord* lm_words = arena_.allocate<LmWord>(language_models_.size());
  for (size_t i = 0; i < language_models_.size(); ++i) {
    const features::LanguageModel& feature = model_.language_models[i];
    lm_words[i] = {feature.model->id(feature.factor == 0 ? target.text : target.tag), lm::kNoHistory, 0};
    lm_words[i].log_probability = language_models_[i].advance(lm_words[i].state, lm_words[i].id);
  }
  Hypothesis word{};
  word.words = {&target.token, 1};
  word.lm_words = lm_words;
  word.first = word.last = word.head_option = &option;
  word.leaves = 1;
  ScoreTally tally{model_};
  describe_word(word, tally);
  word.score = tally.score;
  word.gain = reference_ ? reference_->gain(target.token) : 0;
  return complete(word);
}

const Hypothesis* Synthesizer::build_leaf(const Option& option) {
  const auto head_of = [&](int position) { return option.words[position].head; };
  Hypothesis leaf = *assemble(
      root_of(head_of), option.words.size(), head_of,
      [&](int position) { return build_word(option, position); },
      [&](const Join& join) { return build(propose(join)); });
  ScoreTally tally{model_, leaf.score};
  describe_option(option, tally);
  leaf.score = tally.score;
  leaf.coverage = Coverage(source().size(), arena_).with(option.start, option.end, arena_);
  leaf.start = option.start;
  leaf.end = option.end;
  leaf.covered = option.end - option.start;
  return arena_.make(leaf);
}

const Hypothesis* Synthesizer::complete(Hypothesis hypothesis) {
  ScoreTally tally{model_};
  describe_completion(hypothesis, tally);
  hypothesis.completion = tally.score;
  return arena_.make(hypothesis);
}

}  // namespace tartib::synthesis
