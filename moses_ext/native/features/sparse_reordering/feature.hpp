// Sparse reordering (Cherry 2013), as Moses' LexicalReordering has it: a score for each orientation with each
// listed word, or cluster of words, that is at an edge of a phrase or that a jump passes over.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "features/placement.hpp"

namespace tartib::features::sparse_reordering {

// For each listed word, what stands for it in the names of scores: one `list-word` for each list that has it.
using WordLabels = std::unordered_map<std::string, std::vector<std::string>>;

struct Templates {
  Reference reference;
  Columns columns;  // the number of each orientation in the names of scores
  // Edges with the backward orientation, edges with the forward one, and the words that a jump passes over.
  bool phrase, stack, between;
  WordLabels source, target;
  // If there are any, the scores are not given one by one, but summed with these weights for each
  // orientation.
  std::optional<std::unordered_map<std::string, float>> fixed_weights;
};

class SparseReordering : public Feature {
 public:
  SparseReordering(const Place& place, const Templates& templates) : Feature(place), templates_(templates) {}

  void prepare(const PhrasePair& pair, Option& option, Arena& arena) override;
  void start(void* state) override;
  void extend(const Step& step, Scores& scores) override;
  uint64_t recombine(const Step& step, uint64_t hash) override;

  size_t data_size() const override { return sizeof(Edges); }
  size_t state_size() const override { return sizeof(State); }

 private:
  using Labels = std::vector<std::string>;

  // The first and last word of each side of a phrase pair.
  struct Edges {
    const Labels* labels[4];  // nullptr for a word that no list has
    uint64_t forward_hash;
    float sums[kDirections][kOrientations];  // weighted
  };
  struct State {
    const Edges* last;
    Placement placement;
  };

  void add_word(std::string_view kind, std::string_view edge, const Labels* labels, Orientation orientation,
                Scores& scores) const;
  void add_edges(const Edges& edges, Direction direction, Orientation orientation, Scores& scores) const;
  void add_between(Range words, Orientation orientation, Scores& scores) const;

  const Templates& templates_;
  const Edges no_edges_{};                          // before the first phrase
  std::vector<float> sums_between_[kOrientations];  // weighted, from the start of the sentence to each word
};

}  // namespace tartib::features::sparse_reordering
