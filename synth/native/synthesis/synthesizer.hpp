// Builds and scores the hypotheses of a sentence. The searches decide which.
#pragma once

#include <optional>
#include <vector>

#include "features/lm_scorer.hpp"
#include "learning/learner.hpp"
#include "synthesis/hypothesis.hpp"
#include "synthesis/reference.hpp"

namespace tartib::synthesis {

// A join that has been scored but not built, or with a null right part, a leaf.
struct Candidate {
  Join join;
  float score, gain;

  bool is_leaf() const { return !join.parts[kRight]; }
  int leaves() const { return is_leaf() ? 1 : join.left().leaves + join.right().leaves; }
};

// A hypothesis taken as the whole translation.
struct Goal {
  const Hypothesis* hypothesis;
  float score;
};

struct Scaled {
  const Hypothesis* hypothesis;
  float scale;
};

// For one thread. The model must outlive it; after a change of its weights, `refresh` what is still needed.
class Synthesizer {
 public:
  explicit Synthesizer(const Model& model);

  // Moves to a sentence that is not empty, and frees the hypotheses of the last. Gains are 0 unless there is
  // a `reference`. All must last until the next call.
  void start(const dependency::Tree& source, const Reference* reference = nullptr, Terms terms = {});

  const Source& source() const { return *source_; }
  // One for each option. Every term has one of its own, and so has every word outside the terms.
  const std::vector<Candidate>& leaves() const { return leaves_; }
  // The coverages of the parts must not overlap.
  Candidate propose(const Join& join);
  const Hypothesis* build(const Candidate& candidate);
  const Hypothesis* build(const Derivation& derivation);
  Goal finish(const Hypothesis& hypothesis);
  // Scores one of its hypotheses again: a leaf in full, and any other from the scores of its two parts.
  void refresh(const Hypothesis& hypothesis);

  // The value of each of the model's dense features for a whole translation.
  std::vector<float> dense_values(const Hypothesis& goal);
  // The simplified sum of scale × Φ, in which a dense feature has the slot of its place. The features of a
  // whole translation count only if they `are_goals`.
  learning::SparseVector sum_features(Span<Scaled> hypotheses, bool are_goals);

  // The bytes that it holds on to from one sentence to the next.
  size_t remembered_bytes() const;

 private:
  const Hypothesis* build_word(const Option& option, int position);
  const Hypothesis* build_leaf(const Option& option);
  const Hypothesis* complete(Hypothesis hypothesis);

  // These tell a tally (see tallies.hpp) what each step of a derivation adds.
  template <class Tally>
  void describe_word(const Hypothesis& word, Tally& tally);
  template <class Tally>
  void describe_option(const Option& option, Tally& tally);
  template <class Tally>
  void describe_join(const Join& join, Tally& tally);
  template <class Tally>
  void describe_completion(const Hypothesis& hypothesis, Tally& tally);
  template <class Tally>
  void describe_goal(const Hypothesis& goal, Tally& tally);
  template <class Tally>
  void describe_last_step(const Hypothesis& hypothesis, Tally& tally);
  template <class Tally>
  void describe_all(const Hypothesis& hypothesis, Tally& tally);

  float rescore(size_t model, lm::State& state, const Hypothesis& hypothesis, LmWord* rescored = nullptr);

  const Model& model_;
  std::vector<features::LmScorer> language_models_;
  Arena arena_;
  std::optional<Source> source_;
  const Reference* reference_ = nullptr;
  std::vector<Candidate> leaves_;
};

}  // namespace tartib::synthesis
