// Lexicalised reordering (Tillmann 2004; Koehn et al. 2005): the probability of each phrase's orientation,
// from a table. One instance serves all the tables, and sums them for each option, so that more of them cost
// the search nothing.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "features/placement.hpp"
#include "tables/tables.hpp"

namespace tartib::features {

struct ReorderingModel {
  std::shared_ptr<tables::ReorderingTable> table;
  int first;  // column c of the table is the score at first + c
  int input_factor;
  std::optional<int> output_factor;
  Reference reference;
  std::array<std::optional<Columns>, kDirections> columns;  // for the directions that it has
  std::vector<float> default_scores;  // logarithms, for pairs that the table lacks; empty scores them 0
};

class LexicalReordering : public Feature {
 public:
  LexicalReordering(const Place& place, const std::vector<ReorderingModel>& models);

  void prepare(const PhrasePair& pair, Option& option, Arena& arena) override;
  void start(void* state) override;
  void extend(const Step& step, Scores& scores) override;
  uint64_t recombine(const Step& step, uint64_t hash) override;

  size_t data_size() const override { return sizeof(Entries); }
  size_t state_size() const override { return sizeof(State); }

 private:
  // What the tables say of one phrase pair.
  struct Entries {
    const float* const* rows;  // one for each model; nullptr where it has none
    uint64_t forward_hash;
    float sums[kDirections][kReferences][kOrientations];  // weighted, over the models
  };
  struct State {
    const Entries* last;
    Placement placement;
  };
  // One direction of one model.
  struct Scoring {
    size_t model;
    Columns columns;
  };

  const float* look_up(const ReorderingModel& model, const PhrasePair& pair, Arena& arena) const;
  void add_values(const Entries& entries, Direction direction, Reference reference, Orientation orientation,
                  Scores& scores) const;

  const std::vector<ReorderingModel>& models_;
  std::vector<Scoring> scorings_[kDirections][kReferences];
  std::vector<const float*> no_rows_;
  Entries no_entries_{};  // before the first phrase
};

}  // namespace tartib::features
