// Makes and scores the configurations of one bag.
#pragma once

#include <optional>
#include <unordered_map>
#include <utility>

#include "learning/learner.hpp"
#include "ordering/future_cost.hpp"
#include "ordering/shift_network.hpp"
#include "ordering/transition_templates.hpp"

namespace tartib::ordering::transition {

struct Model {
  LanguageModels language_models;  // none for the syntactic model alone
  bool look_ahead;
  // Whether a bag with no arcs is scored as by a syntactic language model: log p(move) for each move, and for
  // a shift log p(word and tag | configuration) / p(word).
  bool generative;
  // Without this it is Liu and Zhang's system: their templates, bins, beam and early update, and no more.
  bool extended;
  // For learning from another kind of text, on which the language models deserve other weights.
  bool foreign;
  // These are for a generative model, and not for learning. The network gives a second opinion of each shift.
  std::shared_ptr<const ShiftNetwork> network;
  float template_share, network_share;
  float future_cost_weight;  // that cost steers the search, and is 0 for a whole sentence
};

class Linearizer {
 public:
  // All three must outlive it. The last `noise` tokens are not part of the sentence.
  Linearizer(const Bag& bag, const Model& model, const learning::Weights& weights, int noise = 0);

  const Configuration* start();
  int size() const { return size_; }
  const Bag& bag() const { return bag_; }
  bool is_generative() const { return generative_; }
  bool is_extended() const { return templates_.is_extended(); }
  float template_share() const { return template_share_; }
  const Configuration* apply(const Configuration& state, Action action, float score);
  uint64_t output_hash(const Configuration& state, Action action) const {
    return action.move == kShift ? hash_combine(state.output_hash, words_[action.token].hash)
                                 : state.output_hash;
  }

  // These visit each allowed action, with the score of the configuration that it leads to.
  template <class Visit>
  void for_each_arc(const Configuration& state, Visit&& visit) {
    if (const Item* top = state.top; top && top->below) {
      if (arcs_.may_attach(*top->below, *top)) visit(Action{kLeftArc}, state.move_scores[kLeftArc]);
      if (arcs_.may_attach(*top, *top->below)) visit(Action{kRightArc}, state.move_scores[kRightArc]);
    }
  }
  template <class Visit>
  void for_each_shift(const Configuration& state, Visit&& visit) {
    const int size = size_, next = state.last[0].token + 1;
    const bool is_within_unit = next < size && bag_[next].glued;
    bool scored = false;
    for (int token = state.used.next_uncovered(0); token < size;
         token = state.used.next_uncovered(token + 1)) {
      const Token& own = bag_[token];
      if (is_within_unit ? token != next : own.glued || (own.twin != kNone && !state.used.covers(own.twin)))
        continue;
      if (!arcs_.empty() && !arcs_.may_shift(state, token)) continue;
      if (!std::exchange(scored, true)) find_rows(state);
      const float shared =
          state.move_scores[kShift] + score_look_ahead(state, token) - future_cost_spent(state, token);
      for (int shift = words_[token].first_shift; shift < words_[token + 1].first_shift; ++shift) {
        visit(Action{kShift, token, shifts_[shift].tag}, shared + score_shift(state, shift));
      }
    }
  }

  // These append features, times a weight: of each move, whatever it shifts; of the word that is shifted; and
  // of the action that made a configuration.
  void add_moves(const Configuration& state, std::array<float, kMoves> weights,
                 learning::SparseVector& vector) const;
  void add_shift(const Configuration& state, Word next, float weight, learning::SparseVector& vector);
  void add_features(const Configuration& made, float weight, learning::SparseVector& vector);

 private:
  struct Prepared {
    Mixture::Word ids;
    Mixture::Score unigram;
    uint64_t hash;
    int first_shift;
  };

  std::array<float, kMoves> score_moves(const Configuration& state) const;
  float* row_of(uint64_t context);
  void find_rows(const Configuration& state);
  float score_shift(const Configuration& state, int shift);
  float score_templates(const Configuration& state, int shift);
  void estimate_future_costs(float weight);
  float future_cost_spent(const Configuration& state, int token) const;
  float score_look_ahead(const Configuration& state, int token);
  template <class Visit>
  void visit_probabilities(const Configuration& state, int token, Span<Word> shifts, Visit&& visit);

  const Bag& bag_;
  int size_;
  const learning::Weights& weights_;
  GivenArcs arcs_;
  Templates templates_;
  Mixture mixture_;
  bool look_ahead_, generative_;
  Arena arena_;
  std::vector<Prepared> words_;     // and one for the end of the sentence
  std::vector<Word> shifts_;        // each token with each of its tags
  std::vector<Potentials> future_;  // for each token, and one for the ends of the sentence
  std::optional<ShiftScorer> network_;
  const float* network_row_ = nullptr;
  float template_share_ = 1, network_share_ = 0;

  // Configurations share most of their contexts. So each context has a row with a score for each shift, which
  // is NaN until it is first needed.
  std::unordered_map<uint64_t, float*> rows_;
  Templates::Contexts contexts_;
  std::array<float*, Templates::kContexts> context_rows_;
  float* probability_row_ = nullptr;
  std::vector<float> precedences_;  // likewise, for each pair of tokens
};

}  // namespace tartib::ordering::transition
