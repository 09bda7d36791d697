#include "ordering/beam_search.hpp"

#include <unordered_set>

#include "base/interrupt.hpp"

namespace tartib::ordering::transition {
namespace {

constexpr size_t kTrees = 2;  // for one output: only the words are wanted in the end
// For each place in the beam: the configurations that may shift, and the candidates that are sorted.
constexpr size_t kReady = 2, kCandidatesPerPlace = 3;

Linearization read_off(const Configuration* state) {
  Linearization sentence;
  sentence.score = state->score;
  std::vector<Action> actions;
  for (; state->previous; state = state->previous) actions.push_back(state->action);
  std::vector<int> stack;
  for (auto action = actions.rbegin(); action != actions.rend(); ++action) {
    if (action->move == kShift) {
      stack.push_back(sentence.tokens.size());
      sentence.tokens.push_back(action->token);
      sentence.tags.push_back(action->tag);
      sentence.heads.push_back(kRoot);
      continue;
    }
    if (action->move == kLeftArc) std::swap(stack.back(), stack.end()[-2]);
    sentence.heads[stack.back()] = stack.end()[-2];
    stack.pop_back();
  }
  return sentence;
}

}  // namespace

void Beam::step() {
  ask_fusion();
  for (const Configuration* state : states_) {
    linearizer_.for_each_arc(*state, [&](Action action, float score) { offer({score, action, state}); });
    offer_shifts(state);
  }
  states_ = take_best();
}

void Beam::advance() {
  ask_fusion();
  States ready = states_;
  for (States latest = states_; !latest.empty();) {
    latest = attach(latest);
    ready.insert(ready.end(), latest.begin(), latest.end());
  }
  std::sort(ready.begin(), ready.end(),
            [](auto a, auto b) { return a->move_scores[kShift] > b->move_scores[kShift]; });
  size_t shifting = 0;  // given arcs can leave a configuration no shift
  for (const Configuration* state : ready) {
    if (offer_shifts(state) && ++shifting == kReady * size_) break;
  }
  states_ = take_best();
}

void Beam::finish() {
  States latest = std::exchange(states_, {});
  for (; !latest.empty(); latest = attach(latest)) {
    std::copy_if(latest.begin(), latest.end(), std::back_inserter(states_),
                 [](auto state) { return !state->top->below; });
  }
  std::stable_sort(states_.begin(), states_.end(), [](auto a, auto b) { return a->score > b->score; });
}

Beam::States Beam::attach(const States& states) {
  for (const Configuration* state : states) {
    linearizer_.for_each_arc(*state, [&](Action action, float score) { offer({score, action, state}); });
  }
  return take_best();
}

void Beam::ask_fusion() {
  if (!fusion_) return;
  gains_.clear();
  std::vector<uint64_t> outputs;
  std::vector<std::vector<int>> beginnings;
  for (const Configuration* state : states_) {
    if (!gains_.try_emplace(state->output_hash).second) continue;
    outputs.push_back(state->output_hash);
    beginnings.push_back(read_off(state).tokens);
  }
  auto rows = fusion_(beginnings);
  for (size_t i = 0; i < outputs.size(); ++i) gains_[outputs[i]] = std::move(rows.at(i));
}

// Returns whether it has any.
bool Beam::offer_shifts(const Configuration* state) {
  const std::vector<float>* gains = fusion_ ? &gains_.at(state->output_hash) : nullptr;
  bool any = false;
  linearizer_.for_each_shift(*state, [&](Action action, float score) {
    offer({gains ? score + gains->at(action.token) : score, action, state});
    any = true;
  });
  return any;
}

void Beam::offer(const Candidate& candidate) {
  const size_t most = kCandidatesPerPlace * size_;
  if (candidate.score <= threshold_) return;
  candidates_.push_back(candidate);
  if (candidates_.size() != 2 * most) return;
  std::nth_element(candidates_.begin(), candidates_.begin() + most - 1, candidates_.end());
  candidates_.resize(most);
  threshold_ = candidates_.back().score;
}

Beam::States Beam::take_best() {
  check_interrupt();
  std::sort(candidates_.begin(), candidates_.end());
  const bool limits_trees = size_ > 0 && linearizer_.is_extended();
  States best;
  for (const auto& [score, action, state] : candidates_) {
    if (limits_trees && trees_[linearizer_.output_hash(*state, action)]++ >= kTrees) continue;
    best.push_back(linearizer_.apply(*state, action, score));
    if (best.size() == size_) break;
  }
  candidates_.clear(), trees_.clear(), threshold_ = -INFINITY;
  return best;
}

std::vector<Linearization> linearize(Linearizer& linearizer, size_t size, size_t count, Fusion fusion) {
  Beam beam(linearizer, size, std::move(fusion));
  if (linearizer.is_extended()) {
    for (int word = 0; word < linearizer.size(); ++word) beam.advance();
    beam.finish();
  } else {
    for (int action = 1; action < 2 * linearizer.size(); ++action) beam.step();
  }
  std::vector<Linearization> best;
  std::unordered_set<uint64_t> outputs;
  for (const Configuration* state : beam.states()) {
    if (best.size() < count && outputs.insert(state->output_hash).second) best.push_back(read_off(state));
  }
  return best;
}

}  // namespace tartib::ordering::transition
