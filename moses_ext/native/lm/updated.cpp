#include "lm/updated.hpp"

#include <cmath>

namespace tartib::lm {

// A state is the number of a pair of states, one of each model.
class UpdatedModel::PairScorer final : public Scorer {
 public:
  explicit PairScorer(const UpdatedModel& model)
      : model_(model), trained_(model.trained_->scorer()), added_(model.added_->scorer()) {
    number(kNoHistory, kNoHistory);
  }

  State sentence_start() override { return number(trained_->sentence_start(), added_->sentence_start()); }

  float advance(State& state, WordId word) override {
    auto [trained, added] = pairs_[state];
    const bool is_trained = word < model_.trained_->vocabulary_size();
    float score =
        trained_->advance(trained, is_trained ? word : kUnknownWord) + std::log10(1 - model_.share_);
    if (const auto found = model_.added_ids_.find(word); found != model_.added_ids_.end()) {
      const float own = added_->advance(added, found->second);
      score = std::log10(std::pow(10.0, score) + model_.share_ * std::pow(10.0, own));
    } else {
      added = kNoHistory;  // a small model's <unk> is far too likely, so it gives this word nothing
    }
    state = number(trained, added);
    return score;
  }

  size_t memory() const override { return trained_->memory() + kBytesPerState * pairs_.size(); }

 private:
  static constexpr size_t kBytesPerState = 48;

  State number(State trained, State added) {
    const auto [place, is_new] = numbers_.try_emplace(uint64_t{trained} << 32 | added, pairs_.size());
    if (is_new) pairs_.emplace_back(trained, added);
    return place->second;
  }

  const UpdatedModel& model_;
  std::unique_ptr<Scorer> trained_, added_;
  std::vector<std::pair<State, State>> pairs_;
  std::unordered_map<uint64_t, State> numbers_;
};

UpdatedModel::UpdatedModel(std::shared_ptr<Model> trained, std::shared_ptr<Automaton> added, float share)
    : trained_(std::move(trained)), added_(std::move(added)), share_(share) {
  for (WordId word = kSentenceEnd; word < added_->vocabulary_size(); ++word) {
    added_ids_[id(added_->word(word))] = word;
  }
}

WordId UpdatedModel::id(std::string_view word) const {
  if (const WordId trained = trained_->id(word); trained != kUnknownWord) return trained;
  const WordId added = added_->id(word);
  return added == kUnknownWord ? kUnknownWord : trained_->vocabulary_size() + added;
}

std::unique_ptr<Scorer> UpdatedModel::scorer() const { return std::make_unique<PairScorer>(*this); }

}  // namespace tartib::lm
