#include "ordering/linearizer.hpp"

namespace tartib::ordering::transition {

Linearizer::Linearizer(const Bag& bag, const Model& model, const learning::Weights& weights, int noise)
    : bag_(bag),
      size_(bag.size() - noise),
      weights_(weights),
      arcs_(bag),
      templates_(bag, size_, arcs_, model.extended, model.foreign),
      mixture_(model.language_models),
      look_ahead_(model.look_ahead && !arcs_.empty()),
      generative_(model.generative && arcs_.empty()),
      precedences_(look_ahead_ ? bag.size() * bag.size() : 0, NAN) {
  const auto prepare = [&](std::string_view form) {
    const Mixture::Word ids = mixture_.word(form);
    words_.push_back({ids, mixture_.unigram(ids), hash_bytes(form), static_cast<int>(shifts_.size())});
  };
  for (int token = 0; token < static_cast<int>(bag.size()); ++token) {
    prepare(bag[token].form);
    for (const int tag : bag[token].tags) shifts_.push_back({token, tag});
  }
  prepare("</s>");
  future_.resize(size_ + 1);
  if (generative_ && model.network) {
    network_.emplace(*model.network, bag, shifts_);
    network_share_ = model.network_share, template_share_ = model.template_share;
  }
  if (generative_ && model.future_cost_weight > 0 && !mixture_.empty())
    estimate_future_costs(model.future_cost_weight);
}

void Linearizer::estimate_future_costs(float weight) {
  // Number size_ is the start of the sentence as a row, and its end as a column.
  const int count = size_ + 1;
  std::vector<float> gains(count * count, -INFINITY);
  for (int first = 0; first < count; ++first) {
    Mixture::State after{};
    if (first == size_) {
      after = mixture_.sentence_start();
    } else {
      mixture_.advance(after, words_[first].ids);
    }
    const bool is_within_unit = first + 1 < size_ && bag_[first + 1].glued;
    for (int second = 0; second < count; ++second) {
      const bool is_glued = second < size_ && bag_[second].glued;
      if (second == first || ((is_within_unit || is_glued) && second != first + 1)) continue;
      Mixture::State state = after;
      const Prepared& word = second == size_ ? words_.back() : words_[second];
      gains[first * count + second] =
          lm::kLn10 * (mixture_.advance(state, word.ids).mean - word.unigram.mean);
    }
  }
  future_ = balance(gains, count);
  for (Potentials& own : future_) own.as_first *= weight, own.as_second *= weight;
}

const Configuration* Linearizer::start() {
  Configuration empty{};
  empty.used = Coverage(bag_.size(), arena_);
  empty.lm_state = mixture_.sentence_start();
  for (const Potentials& own : future_) empty.score += own.as_first + own.as_second;
  empty.move_scores = score_moves(empty);
  return arena_.make(empty);
}

const Configuration* Linearizer::apply(const Configuration& state, Action action, float score) {
  Configuration next = state;
  next.previous = &state, next.action = action, next.score = score;
  ++next.steps;
  next.derivation_hash = learning::feature(state.derivation_hash, action.move, action.token, action.tag);
  Item item;
  if (action.move == kShift) {
    item.below = state.top;
    item.head = {action.token, action.tag};
    item.size = 1;
    item.missing = arcs_.dependents(action.token).size();
    next.used = state.used.with(action.token, action.token + 1, arena_);
    if (next.shifted++ == 0) next.first = item.head;
    next.last = followed_by(state.last, item.head);
    next.output_hash = output_hash(state, action);
    mixture_.advance(next.lm_state, words_[action.token].ids);
  } else {
    const Item& dependent = action.move == kLeftArc ? *state.top->below : *state.top;
    item = join_top_two(*state.top, action.move);
    item.missing -= bag_[dependent.head.token].head != kFree;
  }
  float scores[2 * kMoves] = {};
  templates_.of_item(item, [&](uint64_t feature) {
    const float* row = &weights_[weights_.slot(feature)];
    for (int i = 0; i < 2 * kMoves; ++i) scores[i] += row[i];
  });
  std::copy_n(scores, 2 * kMoves, item.scores);
  next.top = arena_.make(item);
  next.move_scores = score_moves(next);
  return arena_.make(next);
}

std::array<float, kMoves> Linearizer::score_moves(const Configuration& state) const {
  std::array<float, kMoves> scores{};
  if (generative_ && !(state.top && state.top->below)) return {state.score, -INFINITY, -INFINITY};
  const auto add = [&](const float* row) {
    for (int move = 0; move < kMoves; ++move) scores[move] += row[move];
  };
  if (state.top) add(state.top->scores);
  if (state.top && state.top->below) add(state.top->below->scores + kMoves);
  templates_.of_configuration(state, [&](uint64_t feature) { add(&weights_[weights_.slot(feature)]); });
  float offset = state.score;
  if (generative_) {
    if (state.shifted == size_) scores[kShift] = -INFINITY;
    const float best = *std::max_element(scores.begin(), scores.end());
    offset -=
        best + std::log(std::exp(scores[0] - best) + std::exp(scores[1] - best) + std::exp(scores[2] - best));
  }
  for (float& score : scores) score += offset;
  return scores;
}

float* Linearizer::row_of(uint64_t context) {
  float*& row = rows_[context];
  if (!row) std::fill_n(row = arena_.allocate<float>(shifts_.size()), shifts_.size(), NAN);
  return row;
}

void Linearizer::find_rows(const Configuration& state) {
  contexts_ = templates_.contexts(state);
  for (size_t i = 0; i < templates_.context_count(); ++i) context_rows_[i] = row_of(contexts_[i]);
  if (network_) network_row_ = network_->score_shifts(state);
  if (mixture_.empty()) return;
  const bool is_last = state.shifted + 1 == size_;
  probability_row_ = row_of(learning::feature(is_last, state.lm_state[0], state.lm_state[1]));
}

// Calls visit(shift, slot, value) for the features of the language models, for each of the token's `shifts`.
template <class Visit>
void Linearizer::visit_probabilities(const Configuration& state, int token, Span<Word> shifts,
                                     Visit&& visit) {
  Mixture::State lm_state = state.lm_state;
  const auto add = [&](const Prepared& word, bool is_end) {
    const Mixture::Score score = mixture_.advance(lm_state, word.ids);
    const learning::Weights::Slot dense = templates_.dense();
    for (const Word& shift : shifts) {
      if (is_extended()) {
        visit(shift, dense, score.mean - word.unigram.mean);
        for (size_t i = 0; i < score.parts.size(); ++i)
          visit(shift, dense + 1 + i, score.parts[i] - word.unigram.parts[i]);
      }
      templates_.of_probability(score.mean, word.unigram.mean, is_end ? Word{} : shift,
                                [&](uint64_t feature) { visit(shift, weights_.slot(feature), 1); });
    }
  };
  add(words_[token], false);
  if (state.shifted + 1 == size_) add(words_.back(), true);
}

float Linearizer::score_shift(const Configuration& state, int shift) {
  const float score = score_templates(state, shift);
  return network_ ? template_share_ * score + network_share_ * network_row_[shift] : score;
}

// The end of the sentence follows the last word at once, so a whole sentence has spent all the estimate.
float Linearizer::future_cost_spent(const Configuration& state, int token) const {
  const float own = future_[state.shifted ? state.last[0].token : size_].as_first + future_[token].as_second;
  return state.shifted + 1 < size_ ? own : own + future_[token].as_first + future_[size_].as_second;
}

float Linearizer::score_templates(const Configuration& state, int shift) {
  float sum = 0;
  for (size_t i = 0; i < templates_.context_count(); ++i) {
    float& known = context_rows_[i][shift];
    if (std::isnan(known)) {
      float score = 0;
      templates_.of_shift(contexts_[i], shifts_[shift],
                          [&](uint64_t f) { score += weights_[weights_.slot(f)]; });
      known = score;
    }
    sum += known;
  }
  if (mixture_.empty()) return sum;
  if (std::isnan(probability_row_[shift])) {
    const int token = shifts_[shift].token;
    const Span<Word> all(&shifts_[words_[token].first_shift], bag_[token].tags.size());
    std::fill_n(probability_row_ + words_[token].first_shift, all.size(), 0);
    visit_probabilities(state, token, all, [&](const Word& which, learning::Weights::Slot slot, float value) {
      probability_row_[&which - shifts_.data()] += weights_[slot] * value;
    });
  }
  return sum + probability_row_[shift];
}

float Linearizer::score_look_ahead(const Configuration& state, int token) {
  float sum = 0;
  if (!look_ahead_) return sum;
  templates_.for_each_precedence(state, token, [&](int first, int second, int head) {
    float& known = precedences_[first * bag_.size() + second];
    if (std::isnan(known)) {
      known = 0;
      templates_.of_precedence(first, second, head, [&](uint64_t f) { known += weights_[weights_.slot(f)]; });
    }
    sum += known;
  });
  return sum;
}

void Linearizer::add_moves(const Configuration& state, std::array<float, kMoves> weights,
                           learning::SparseVector& vector) const {
  const auto from_column = [&](int first) {
    return [&, first](uint64_t feature) {
      for (int move = 0; move < kMoves; ++move) {
        if (weights[move] != 0) vector.push_back({weights_.slot(feature) + first + move, weights[move]});
      }
    };
  };
  if (state.top) templates_.of_item(*state.top, from_column(0));
  if (state.top && state.top->below) templates_.of_item(*state.top->below, from_column(kMoves));
  templates_.of_configuration(state, from_column(0));
}

void Linearizer::add_shift(const Configuration& state, Word next, float weight,
                           learning::SparseVector& vector) {
  const auto add = [&](uint64_t feature) { vector.push_back({weights_.slot(feature), weight}); };
  const Templates::Contexts contexts = templates_.contexts(state);
  for (size_t i = 0; i < templates_.context_count(); ++i) templates_.of_shift(contexts[i], next, add);
  if (!mixture_.empty()) {
    visit_probabilities(state, next.token, {&next, 1},
                        [&](const Word&, learning::Weights::Slot slot, float value) {
                          vector.push_back({slot, weight * value});
                        });
  }
  if (!look_ahead_) return;
  templates_.for_each_precedence(state, next.token, [&](int first, int second, int head) {
    templates_.of_precedence(first, second, head, add);
  });
}

void Linearizer::add_features(const Configuration& made, float weight, learning::SparseVector& vector) {
  const auto [move, token, tag] = made.action;
  std::array<float, kMoves> weights{};
  weights[move] = weight;
  add_moves(*made.previous, weights, vector);
  if (move == kShift) add_shift(*made.previous, {token, tag}, weight, vector);
}

}  // namespace tartib::ordering::transition
