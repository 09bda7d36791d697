// Beam search over configurations (Liu and Zhang 2015, algorithm 1).
#pragma once

#include <functional>

#include "ordering/linearizer.hpp"

namespace tartib::ordering::transition {

// A model outside the search. For each beginning of a sentence, in tokens, it gives what each token of the
// bag gains by coming next. It is asked once a step, for the whole beam.
using Fusion = std::function<std::vector<std::vector<float>>(const std::vector<std::vector<int>>&)>;

// The paper's beam holds configurations after equally many actions, and moves on by `step`. Ours holds those
// with equally many words, whose scores compare better, and moves on by `advance` and `finish`. A size of 0
// prunes nothing.
class Beam {
 public:
  using States = std::vector<const Configuration*>;

  Beam(Linearizer& linearizer, size_t size, Fusion fusion = {})
      : linearizer_(linearizer), size_(size), fusion_(std::move(fusion)), states_{linearizer.start()} {}

  // Best first.
  const States& states() const { return states_; }
  void reset(const Configuration* state) { states_ = {state}; }
  // Takes one action.
  void step();
  // Makes any number of arcs, and shifts a word.
  void advance();
  // Makes the last arcs.
  void finish();

 private:
  struct Candidate {
    float score;
    Action action;
    const Configuration* state;
    bool operator<(const Candidate& other) const { return score > other.score; }
  };

  States attach(const States& states);
  void ask_fusion();
  bool offer_shifts(const Configuration* state);
  void offer(const Candidate& candidate);
  States take_best();

  Linearizer& linearizer_;
  size_t size_;
  Fusion fusion_;
  std::unordered_map<uint64_t, std::vector<float>> gains_;  // from the fusion, for each output in the beam
  States states_;
  std::vector<Candidate> candidates_;
  float threshold_ = -INFINITY;
  std::unordered_map<uint64_t, size_t> trees_;  // of each output
};

// Best first, with the best tree of each of at most `count` sentences.
std::vector<Linearization> linearize(Linearizer& linearizer, size_t beam, size_t count, Fusion fusion = {});

}  // namespace tartib::ordering::transition
