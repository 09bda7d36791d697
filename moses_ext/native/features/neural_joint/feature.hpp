// The neural joint model in the search.
//
// An option is first scored as if nothing were known of the words before it, which the network has learnt to
// bear. That ranks options and counts in future costs. `extend` then corrects the score of its first words.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "features/feature.hpp"
#include "features/neural_joint/affiliation.hpp"
#include "features/neural_joint/network.hpp"

namespace tartib::features::neural_joint {

class NeuralJoint : public Feature {
 public:
  // A `label_factor` of 0 means that the network sees no labels.
  NeuralJoint(const Place& place, const std::shared_ptr<Network>& network, int label_factor)
      : Feature(place), network_(*network), label_factor_(label_factor) {}

  void prepare(const PhrasePair& pair, Option& option, Arena& arena) override;
  void start(void* state) override;
  void score_in_sentence(const PhrasePair& pair, Range range, const Option& option, Scores& scores) override;
  void extend(const Step& step, Scores& scores) override;
  uint64_t recombine(const Step& step, uint64_t hash) override;

  size_t data_size() const override { return sizeof(Phrase); }
  size_t state_size() const override { return sizeof(State); }

 private:
  enum Score { kWords, kJumps, kFertility, kRareWords };
  static constexpr int kNowhere = -2;

  struct Word {
    WordId id, label;
    Affiliation affiliation;
  };
  struct Phrase {
    Span<Word> words;
    Span<int> link_counts;  // of each source word
    size_t edge;            // how many words have scores that depend on earlier phrases
  };
  struct State {
    History history;
    int position;  // of the source word that the last linked word is affiliated with; at first -1
  };
  struct LogProbabilities {
    float words = 0, jumps = 0;
  };
  struct Estimate {
    LogProbabilities edge, rest;
  };

  static void advance(State& state, const Word& word, int start);
  // Of words in a phrase that begins at the source position `start`. It advances `state`.
  LogProbabilities score(Span<Word> words, int start, State& state) const;
  const float* row(int position) const { return rows_ + (position + 1) * network_.source_width(); }

  const Network& network_;
  const int label_factor_;
  const float* rows_ = nullptr;
  std::vector<std::optional<Estimate>> estimates_;  // by the option's number
};

}  // namespace tartib::features::neural_joint
