// A large table together with a small one of sentence pairs that were added after training. The small one is
// cheap to make again, and the two are merged as phrases are looked up.
#pragma once

#include <memory>

#include "tables/phrase_index.hpp"
#include "tables/reordering_index.hpp"

namespace tartib::tables {

// Both tables have the same factors and scores, of which the first four are Moses' standard ones.
class UpdatedPhraseTable final : public PhraseTable {
 public:
  UpdatedPhraseTable(std::shared_ptr<PhraseIndex> trained, std::shared_ptr<PhraseIndex> added)
      : PhraseTable(false), trained_(std::move(trained)), added_(std::move(added)) {}

  uint32_t longest_source() const override {
    return std::max(trained_->longest_source(), added_->longest_source());
  }
  void find(const PhraseKey& source, Entries& found) const override;
  bool contains(const PhraseKey& source) const override {
    return trained_->contains(source) || added_->contains(source);
  }

 private:
  std::shared_ptr<PhraseIndex> trained_, added_;
};

// A pair that the trained table has keeps its scores.
class UpdatedReorderingTable final : public ReorderingTable {
 public:
  UpdatedReorderingTable(std::shared_ptr<ReorderingIndex> trained, std::shared_ptr<ReorderingIndex> added)
      : ReorderingTable(false, trained->columns()), trained_(std::move(trained)), added_(std::move(added)) {}

  const float* find(const PhraseKey& source, const PhraseKey& target, Arena& arena) const override {
    const float* scores = trained_->find(source, target, arena);
    return scores ? scores : added_->find(source, target, arena);
  }

 private:
  std::shared_ptr<ReorderingIndex> trained_, added_;
};

}  // namespace tartib::tables
