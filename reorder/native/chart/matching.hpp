// Pairs a file of derivations with the sentences of a corpus.
#pragma once

#include <optional>
#include <vector>

#include "ccg/auto.hpp"
#include "chart/spelling.hpp"
#include "text/corpus.hpp"

namespace tartib {

// Hands out exactly one entry for each sentence, in order. A sentence that the file leaves out gets an
// entry with no text, as a failed parse has.
class MatchedDerivations {
 public:
  MatchedDerivations(const Corpus& corpus, AutoReader reader, FoldCase fold_case)
      : corpus_(corpus), reader_(std::move(reader)), fold_case_(std::move(fold_case)) {}

  // Replaces `batch` by the next entries, or returns false at the end. If the file is too long or too short
  // it throws, but only after handing out all that precedes, so that an earlier mismatch is found first.
  bool next_batch(std::vector<AutoEntry>& batch);
  // Throws unless the derivation is empty or has its sentence's words. Any thread may call it.
  Derivation parse(const AutoEntry& entry) const;

 private:
  bool look_ahead();
  AutoEntry take();

  const Corpus& corpus_;
  AutoReader reader_;
  FoldCase fold_case_;
  std::optional<AutoEntry> ahead_;  // read, but for a later sentence
  bool ended_ = false;
  uint64_t sentence_ = 0;               // the next to hand out
  uint64_t uncounted_ = 0;              // empty lines that the parser passed over without using up an ID
  uint64_t gap_ = 0, longest_gap_ = 0;  // runs of sentences whose IDs were left out
};

}  // namespace tartib
