#include "dependency/beam.hpp"

#include <algorithm>

#include "dependency/tree.hpp"

namespace tartib::dependency {
namespace {

constexpr size_t kWidth = 12;
constexpr float kLargestStep = 1, kCost = 0.5f;

struct Candidate {
  double score;
  const State* from;
  Action action;
};

// Calls visit(candidate) for each legal action.
template <class Visit>
void expand(const Weights& weights, const State& state, const Sentence& sentence, Visit&& visit) {
  float scores[kMoveCount];
  move_features(weights, state, sentence).score(kMoveCount, scores);
  if (state.can_reduce()) {
    for (const Move arc : {kLeftArc, kRightArc}) visit({state.score + scores[arc], &state, {arc, 0}});
  }
  const int choices = state.next < sentence.size() ? sentence.choices[state.next].size : 0;
  for (uint8_t choice = 0; choice < choices; ++choice) {
    float tag_score = 0;
    if (choices > 1) tag_features(weights, state, choice, sentence).score(1, &tag_score);
    visit({state.score + scores[kShift] + tag_score, &state, {kShift, choice}});
  }
}

// Adds `value` times the features of the action that led to `state`.
void collect(const Weights& weights, const State& state, const Sentence& sentence, float value,
             learning::SparseVector& vector) {
  const State& from = *state.previous;
  move_features(weights, from, sentence).collect(state.action.move, value, vector);
  if (state.action.move == kShift && sentence.choices[from.next].size > 1) {
    tag_features(weights, from, state.action.choice, sentence).collect(0, value, vector);
  }
}

int step_count(const Sentence& sentence) { return std::max(2 * sentence.size() - 1, 0); }

class Beam {
 public:
  Beam(const Weights& weights, const Sentence& sentence) : weights_(weights), sentence_(sentence) {
    states_.reserve(kWidth * step_count(sentence));
  }

  // Best first.
  Span<State> states() const { return current_; }

  // Takes one more action. The score of each is raised by bonus(candidate).
  template <class Bonus>
  void advance(Bonus&& bonus) {
    best_.clear();
    for (const State& state : current_) {
      expand(weights_, state, sentence_, [&](Candidate candidate) {
        candidate.score += bonus(candidate);
        const auto worse = [&](const Candidate& other) { return other.score < candidate.score; };
        best_.insert(std::find_if(best_.begin(), best_.end(), worse), candidate);
        if (best_.size() > kWidth) best_.pop_back();
      });
    }
    current_ = {states_.data() + states_.size(), best_.size()};
    for (const auto& [score, from, action] : best_) states_.push_back(from->after(action, score, sentence_));
  }

 private:
  const Weights& weights_;
  const Sentence& sentence_;
  std::vector<State> states_;  // never reallocated
  Span<State> current_{&State::kEmpty, 1};
  std::vector<Candidate> best_;
};

// Knows which actions lead to the gold tree.
class Oracle {
 public:
  Oracle(const Sentence& sentence, const Skeleton& gold)
      : gold_(gold), choices_(sentence.size()), last_dependents_(sentence.size(), -1) {
    for (int word = 0; word < sentence.size(); ++word) {
      if (gold.heads[word] != kRoot) last_dependents_[gold.heads[word]] = word;
      for (int choice = 0; choice < sentence.choices[word].size; ++choice) {
        if (sentence.choices[word].tags[choice] == gold.tags[word]) choices_[word] = choice;
      }
    }
  }

  // For a state that has made no mistake.
  Action next_action(const State& state) const {
    if (state.can_reduce()) {
      if (gold_.heads[state.below->word] == state.word) return {kLeftArc, 0};
      const bool complete = last_dependents_[state.word] < state.next;
      if (complete && gold_.heads[state.word] == state.below->word) return {kRightArc, 0};
    }
    return {kShift, choices_[state.next]};
  }

  // Whether the action gives a word the wrong head or tag.
  bool is_wrong(const State& state, Action action) const {
    if (action.move == kShift) return action.choice != choices_[state.next];
    const int upper = state.word, lower = state.below->word;
    return action.move == kLeftArc ? gold_.heads[lower] != upper : gold_.heads[upper] != lower;
  }

 private:
  const Skeleton& gold_;
  std::vector<uint8_t> choices_;
  std::vector<int> last_dependents_;
};

bool operator==(Action a, Action b) { return a.move == b.move && a.choice == b.choice; }

}  // namespace

Skeleton find_skeleton(const Weights& weights, const Sentence& sentence) {
  Beam beam(weights, sentence);
  for (int step = 0; step < step_count(sentence); ++step) beam.advance([](const Candidate&) { return 0; });
  Skeleton skeleton{std::vector<Class>(sentence.size()), std::vector<int>(sentence.size(), kRoot)};
  for (const State* state = &beam.states()[0]; state != &State::kEmpty; state = state->previous) {
    if (state->action.move == kShift) {
      skeleton.tags[state->word] = state->tag;
    } else {
      const State::Side& side = state->action.move == kLeftArc ? state->left : state->right;
      skeleton.heads[side.outermost->word] = state->word;
    }
  }
  return skeleton;
}

// The update is at the step where the best state most outscores the gold one (Huang, Fayong and Guo 2012).
// Mistakes get a bonus in the search, so that the gold state has to win by a margin.
void learn_skeleton(Learner& learner, const Sentence& sentence, const Skeleton& gold) {
  const Weights& weights = learner.weights();
  const Oracle oracle(sentence, gold);
  Beam beam(weights, sentence);
  std::vector<State> fallen;  // the gold states from where they left the beam
  fallen.reserve(step_count(sentence));
  const State *right = &State::kEmpty, *worst_right = right, *worst_rival = right;
  for (int step = 0; step < step_count(sentence); ++step) {
    beam.advance([&](const Candidate& candidate) {
      return kCost * oracle.is_wrong(*candidate.from, candidate.action);
    });
    const Span<State> states = beam.states();
    const Action action = oracle.next_action(*right);
    const State* kept = std::find_if(states.begin(), states.end(), [&](const State& state) {
      return state.previous == right && state.action == action;
    });
    if (kept == states.end()) {
      expand(weights, *right, sentence, [&](Candidate candidate) {
        if (candidate.action == action)
          kept = &fallen.emplace_back(right->after(action, candidate.score, sentence));
      });
    }
    right = kept;
    if (right != &states[0] && states[0].score - right->score >= worst_rival->score - worst_right->score) {
      worst_right = right, worst_rival = &states[0];
    }
  }

  learning::SparseVector difference;
  int mistakes = 0;
  for (; worst_right != worst_rival;
       worst_right = worst_right->previous, worst_rival = worst_rival->previous) {
    collect(weights, *worst_right, sentence, 1, difference);
    collect(weights, *worst_rival, sentence, -1, difference);
    mistakes += oracle.is_wrong(*worst_rival->previous, worst_rival->action);
  }
  learning::simplify(difference);
  learner.enforce_margin_adaptively(difference, std::max(mistakes, 1), kLargestStep);
  learner.next_example();
}

}  // namespace tartib::dependency
