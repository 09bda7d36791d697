// The phrase table with microtags as target factors: `the|NP( red|NP+ bike|NP)`.
#pragma once

#include <string>
#include <vector>

#include "orientation/label_model.hpp"
#include "phrases/pair_table.hpp"

namespace tartib {

// A variant of a pair is one label sequence from each model. It gets a line, with the scores of the plain
// pair, if it was seen at least `beta` times as often as the pair's commonest variant.
class LabelledTable : public PairTable {
 public:
  // Model i gives factor i + 1, and is trained as the table is made. The models must outlive the table.
  LabelledTable(std::vector<LabelModel*> models, double beta, const Job& job)
      : models_(std::move(models)), beta_(beta), workspaces_(job.threads) {}

  void take_note(const AlignmentGrid& grid, const PhrasePair& pair, std::string& note,
                 unsigned thread) override;
  void write(std::string_view source, Span<TableEntry> entries, std::string& text, unsigned thread) override;
  // The events of each model, which has one request for each line.
  std::vector<SortedRecords> finish() override;

 private:
  struct Microtag {
    std::string_view label, mark;
  };
  struct Variant {
    uint64_t count;
    std::string target;
  };
  struct Workspace {
    std::vector<Microtag> microtags;  // of one variant, model after model
    std::vector<Variant> variants;
  };

  void append_variant(std::string& text, std::string_view target, std::string_view note, unsigned thread);

  std::vector<LabelModel*> models_;
  double beta_;
  PerThread<Workspace> workspaces_;
};

}  // namespace tartib
