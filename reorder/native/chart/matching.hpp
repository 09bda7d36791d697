// Pairs a file of derivations with the sentences of a corpus.
#pragma once

#include <optional>
#include <vector>

#include "ccg/auto.hpp"
#include "chart/spelling.hpp"
#include "text/corpus.hpp"

namespace tartib {

// Consecutive sentences with their derivations: all that is needed to label them, on any machine.
struct DerivationBatch {
  std::string corpus_name, file_name;
  std::vector<AutoEntry> entries;
  std::vector<std::string> sentences;  // their protected words, each followed by a space

  std::vector<std::string_view> words(size_t index) const;
  // Throws unless the derivation is empty or has its sentence's words.
  Derivation parse(size_t index, const FoldCase& fold_case) const;
};

// Hands out exactly one entry for each sentence, in order. A sentence that the file leaves out gets an
// entry with no text, as a failed parse has.
class MatchedDerivations {
 public:
  MatchedDerivations(const Corpus& corpus, AutoReader reader) : corpus_(corpus), reader_(std::move(reader)) {}

  // Nothing at the end. If the file is too long or too short it throws, but only after handing out all that
  // precedes, so that an earlier mismatch is found first.
  std::optional<DerivationBatch> next_batch();

 private:
  bool look_ahead();
  AutoEntry take();

  const Corpus& corpus_;
  AutoReader reader_;
  std::optional<AutoEntry> ahead_;  // read, but for a later sentence
  bool ended_ = false;
  uint64_t sentence_ = 0;               // the next to hand out
  uint64_t uncounted_ = 0;              // empty lines that the parser passed over without using up an ID
  uint64_t gap_ = 0, longest_gap_ = 0;  // runs of sentences whose IDs were left out
};

}  // namespace tartib
