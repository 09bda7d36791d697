// The index of a text phrase table. A look-up is two small reads, so no table needs filtering or loading.
#pragma once

#include <string>
#include <vector>

#include "tables/entry_text.hpp"
#include "tables/hash_index.hpp"
#include "tables/tables.hpp"
#include "text/vocabulary.hpp"

namespace tartib::tables {

constexpr BinaryFormat kPhraseTableFormat{"Tartib phrase table", 2};

// What the configuration says of a phrase table.
struct PhraseShape {
  uint32_t scores, target_factors;
};

// Writes the file that PhraseIndex opens. The lines may come in any order.
// Whatever `delimiter` joins factors in the text, `|` does in the result.
void compile_phrase_table(LineReader lines, PhraseShape shape, const std::string& delimiter, bool quantize,
                          const std::string& scratch, const Sink& sink);

class PhraseIndex final : public PhraseTable {
 public:
  // `trusted` is as for BinaryReader.
  PhraseIndex(const std::string& path, PhraseShape shape, bool trusted);

  uint32_t longest_source() const override { return longest_source_; }
  void find(const PhraseKey& source, Entries& found) const override;
  bool contains(const PhraseKey& source) const override {
    bool found = false;
    index_.for_each(source.hash(), [&](uint64_t) { found = true; });
    return found;
  }

 private:
  void add_entries(Unpacker block, uint32_t source_length, Entries& found) const;

  BinaryReader file_;
  Section blocks_;
  PhraseShape shape_;
  uint32_t longest_source_;
  VocabularyView tokens_, links_;
  Span<Reach> reaches_;  // of each of links_
  VocabularyView sparse_scores_;
  HashIndex index_;
  std::vector<Span<float>> listed_scores_;  // for each column
};

}  // namespace tartib::tables
