// From a batch of derivations to the labels of their spans.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "chart/matching.hpp"

namespace tartib {

using LabelId = uint32_t;
constexpr LabelId kNoLabel = UINT32_MAX;

// Gives each word of each sentence a category, as text. Words are spelled as in the corpus' file.
using Sentences = std::vector<std::vector<std::string>>;
using Supertagger = std::function<Sentences(const Sentences&)>;

// Of sentences that have words.
struct ParseCounts {
  uint64_t spanning = 0;    // one tree
  uint64_t fragmented = 0;  // several
  uint64_t failed = 0;      // none, so they were supertagged
};

struct LabelledBatch {
  std::vector<std::string> texts;  // by the batch's own ids
  // For each word, its supertag, then the labels of the spans of 1, 2, ... words that it begins.
  std::vector<LabelId> rows;
  ParseCounts counts;
};

// Throws Error at the first derivation whose words are not its sentence's. `supertagger` gets the sentences
// that have no derivation.
LabelledBatch label_batch(const DerivationBatch& batch, size_t max_length, const Supertagger& supertagger,
                          const FoldCase& fold_case);

}  // namespace tartib
