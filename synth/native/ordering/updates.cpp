#include "ordering/updates.hpp"

#include <map>

namespace tartib::ordering::transition {
namespace {

constexpr float kLeastShare = 0.01f;  // of a gradient that is worth its features
constexpr int kNoise = 8;             // words drawn for each real one

using Share = std::pair<const Configuration*, float>;

const Configuration* find_among(const std::vector<const Configuration*>& states,
                                const Configuration* wanted) {
  for (const Configuration* state : states) {
    if (state->derivation_hash == wanted->derivation_hash) return state;
  }
  return nullptr;
}

// Over the beam and the gold configuration, which may be in it.
std::vector<Share> posteriors(std::vector<const Configuration*> states, const Configuration* gold) {
  if (!find_among(states, gold)) states.push_back(gold);
  const float best = std::max(states[0]->score, gold->score);
  std::vector<Share> shares;
  float total = 0;
  for (const Configuration* state : states)
    total += shares.emplace_back(state, std::exp(state->score - best)).second;
  for (Share& share : shares) share.second /= total;
  return shares;
}

// The weighted sum of the features of some configurations. Their weights sum to 0, so what they all share
// cancels.
learning::SparseVector expected_features(Linearizer& linearizer, const std::vector<Share>& shares) {
  std::map<std::pair<int, uint64_t>, Share, std::greater<>> waiting;  // the longest derivation first
  const auto add = [&](const Configuration* state, float weight) {
    waiting.try_emplace({state->steps, state->derivation_hash}, state, 0).first->second.second += weight;
  };
  for (const auto& [state, weight] : shares) add(state, weight);
  learning::SparseVector sum;
  while (waiting.size() > 1) {
    const auto [state, weight] = waiting.extract(waiting.begin()).mapped();
    if (std::abs(weight) >= kLeastShare) linearizer.add_features(*state, weight, sum);
    add(state->previous, weight);
  }
  return sum;
}

}  // namespace

std::vector<Mistake> find_mistakes(Linearizer& linearizer, const Linearization& reference, size_t size,
                                   bool soft) {
  Beam beam(linearizer, size);
  const bool is_extended = linearizer.is_extended();
  const Configuration* gold = beam.states()[0];
  std::vector<Mistake> mistakes;
  const auto correct = [&] {
    std::vector<Share> shares =
        soft ? posteriors(beam.states(), gold) : std::vector<Share>{{beam.states()[0], 1}};
    for (Share& share : shares) share.second = -share.second;
    shares.push_back({gold, 1});
    mistakes.push_back({expected_features(linearizer, shares)});
    beam.reset(gold);
  };
  for (const Action action : derivation_of(reference)) {
    float score = -INFINITY;
    const auto match = [&](Action other, float own) { score = other == action ? own : score; };
    action.move == kShift ? linearizer.for_each_shift(*gold, match) : linearizer.for_each_arc(*gold, match);
    gold = linearizer.apply(*gold, action, score);
    if (is_extended && action.move != kShift) continue;
    is_extended ? beam.advance() : beam.step();
    if (find_among(beam.states(), gold)) continue;
    correct();
    if (!is_extended) return mistakes;  // the paper's early update gives up the rest of the sentence
  }
  if (is_extended) beam.finish();
  if (soft || gold->derivation_hash != beam.states()[0]->derivation_hash) correct();
  return mistakes;
}

Mistake contrastive_gradient(Linearizer& linearizer, const Linearization& reference,
                             const learning::Weights& weights) {
  const Bag& bag = linearizer.bag();
  if (static_cast<int>(bag.size()) == linearizer.size()) return {};
  const Configuration* state = linearizer.start();
  learning::SparseVector gradient, features;
  const auto classify = [&](Word next, bool is_real) {
    features.clear();
    linearizer.add_shift(*state, next, 1, features);
    float score = -std::log(kNoise);
    for (const auto [slot, value] : features) score += weights[slot] * value;
    const float error = is_real - 1 / (1 + std::exp(-score));
    if (std::abs(error) < kLeastShare) return;
    for (const auto [slot, value] : features) gradient.push_back({slot, error * value});
  };
  for (const Action action : derivation_of(reference)) {
    std::array<float, kMoves> errors;
    for (int move = 0; move < kMoves; ++move) {
      errors[move] = (move == action.move) - std::exp(state->move_scores[move]);
      if (std::abs(errors[move]) < kLeastShare) errors[move] = 0;
    }
    linearizer.add_moves(*state, errors, gradient);
    if (action.move == kShift) {
      classify({action.token, action.tag}, true);
      for (int draw = 0; draw < kNoise; ++draw) {
        const uint64_t random = hash_combine(state->derivation_hash, draw);
        const int token = linearizer.size() + bucket_of(random, bag.size() - linearizer.size());
        classify({token, bag[token].tags[random % bag[token].tags.size()]}, false);
      }
    }
    state = linearizer.apply(*state, action, 0);
  }
  return {std::move(gradient)};
}

float score(Linearizer& linearizer, const std::vector<Action>& actions, const learning::Weights& weights) {
  learning::SparseVector features;
  const Configuration* state = linearizer.start();
  double sum = 0;
  for (const Action action : actions) {
    const Configuration* next = linearizer.apply(*state, action, 0);
    if (!linearizer.is_generative()) {
      linearizer.add_features(*next, 1, features);
    } else {
      sum += state->move_scores[action.move] - state->score;
      if (action.move == kShift)
        linearizer.add_shift(*state, {action.token, action.tag}, linearizer.template_share(), features);
    }
    state = next;
  }
  for (const auto [slot, value] : features) sum += weights[slot] * value;
  return sum;
}

}  // namespace tartib::ordering::transition
