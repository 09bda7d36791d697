// The translation options of a sentence: the leaves that target trees are built from.
#pragma once

#include <string_view>
#include <vector>

#include "base/arena.hpp"
#include "synthesis/model.hpp"
#include "synthesis/source.hpp"

namespace tartib::synthesis {

constexpr int kUnlinked = -1;

struct TargetWord {
  std::string_view text, tag, label;  // protected (see text/words.hpp)
  Token token;
  int head;  // its position in the option, or dependency::kRoot
  int link;  // a source position, or kUnlinked
};

struct Option {
  int start, end;  // in the source
  Span<TargetWord> words;
  int source_head;  // the source word that its head stands for
  Symbol source_phrase, target_phrase;
  Span<int> dropped;   // the source positions that have no link
  Span<float> scores;  // empty for an unknown word
  std::string_view links;

  bool unknown() const { return scores.empty(); }
};

// For each source phrase, the best entries of the table by their own scores. A word that has none passes
// through, and terms are obeyed. The options live in `arena` and refer to `source`.
std::vector<const Option*> look_up_options(const Model& model, const Source& source, Arena& arena);

}  // namespace tartib::synthesis
