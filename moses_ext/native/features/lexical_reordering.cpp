#include "features/lexical_reordering.hpp"

#include <algorithm>

namespace tartib::features {

LexicalReordering::LexicalReordering(const Place& place, const std::vector<ReorderingModel>& models)
    : Feature(place), models_(models), no_rows_(models.size()) {
  no_entries_.rows = no_rows_.data();
  for (size_t model = 0; model < models.size(); ++model) {
    for (const Direction direction : {kBackward, kForward}) {
      const std::optional<Columns>& columns = models[model].columns[direction];
      if (columns) scorings_[direction][models[model].reference].push_back({model, *columns});
    }
  }
}

const float* LexicalReordering::look_up(const ReorderingModel& model, const PhrasePair& pair,
                                        Arena& arena) const {
  tables::PhraseKey target = model.table->key();
  for (int i = 0; model.output_factor && i < pair.target.size(); ++i) {
    const std::string_view word = pair.target.word(i, *model.output_factor);
    if (!word.empty()) target.add(word);
  }
  const tables::PhraseKey source = key_of(pair.source, {&model.input_factor, 1}, model.table->key());
  if (const float* row = model.table->find(source, target, arena)) return row;
  return model.default_scores.empty() ? nullptr : model.default_scores.data();
}

void LexicalReordering::add_values(const Entries& entries, Direction direction, Reference reference,
                                   Orientation orientation, Scores& scores) const {
  for (const auto& [model, columns] : scorings_[direction][reference]) {
    const int column = columns[orientation];
    if (const float* row = entries.rows[model]) scores.add(models_[model].first + column, row[column]);
  }
}

void LexicalReordering::prepare(const PhrasePair& pair, Option& option, Arena& arena) {
  const float** rows = arena.allocate<const float*>(models_.size());
  for (size_t model = 0; model < models_.size(); ++model) rows[model] = look_up(models_[model], pair, arena);
  Entries& entries = *data<Entries>(option);
  entries.rows = rows;
  for (const Reference reference : {kPhrase, kBlock}) {
    float best[kDirections];
    for (const Direction direction : {kBackward, kForward}) {
      float* sums = entries.sums[direction][reference];
      for (int orientation = 0; orientation < kOrientations; ++orientation) {
        Scores scores(weights_);
        add_values(entries, direction, reference, static_cast<Orientation>(orientation), scores);
        sums[orientation] = scores.sum();
      }
      best[direction] = *std::max_element(sums, sums + kOrientations);
    }
    option.deferred += best[kForward];
    option.estimate += best[kForward] + best[kBackward];
  }
  const auto& forward = entries.sums[kForward];
  entries.forward_hash = hash_bytes({reinterpret_cast<const char*>(forward), sizeof forward});
}

void LexicalReordering::start(void* state) { new (state) State{&no_entries_, {}}; }

void LexicalReordering::extend(const Step& step, Scores& scores) {
  const auto pay = [&](const Entries& payer, Direction direction, Reference reference, Orientation found) {
    scores.add_summed(payer.sums[direction][reference][found],
                      [&] { add_values(payer, direction, reference, found, scores); });
  };
  const Entries& next = *data<Entries>(step.option);
  const auto& [last, placement] = *before<State>(step);
  const Orientation to_phrase = placement.backward(kPhrase, step);
  pay(next, kBackward, kPhrase, to_phrase);
  pay(*last, kForward, kPhrase, to_phrase);
  if (!scorings_[kBackward][kBlock].empty()) pay(next, kBackward, kBlock, placement.backward(kBlock, step));
  if (!scorings_[kForward][kBlock].empty()) pay(*last, kForward, kBlock, placement.forward(kBlock, step));
}

// Labelled variants of a pair differ in their forward scores, and so stay apart until those are paid.
uint64_t LexicalReordering::recombine(const Step& step, uint64_t hash) {
  const bool keeps_blocks = !scorings_[kBackward][kBlock].empty();
  State& state = *after<State>(step);
  state = {data<Entries>(step.option), before<State>(step)->placement.after(step, keeps_blocks)};
  return state.placement.combined(hash ^ state.last->forward_hash);
}

}  // namespace tartib::features
