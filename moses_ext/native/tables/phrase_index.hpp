// The index of a text phrase table. A look-up is two small reads, so no table needs filtering or loading.
#pragma once

#include <string>
#include <vector>

#include "tables/entry_text.hpp"
#include "tables/hash_index.hpp"
#include "tables/tables.hpp"
#include "text/vocabulary.hpp"

namespace tartib::tables {

constexpr BinaryFormat kPhraseTableFormat{"Tartib phrase table", 1};

// Writes the file that PhraseIndex opens. The lines may come in any order.
// Whatever `delimiter` joins factors in the text, `|` does in the result.
void compile_phrase_table(LineReader lines, uint32_t scores, uint32_t target_factors,
                          const std::string& delimiter, const std::string& scratch, const Sink& sink);

class PhraseIndex final : public PhraseTable {
 public:
  // `scores` is as it was compiled with, and `trusted` as for BinaryReader.
  PhraseIndex(const std::string& path, uint32_t scores, bool trusted);

  uint32_t longest_source() const override { return shape_.longest_source; }
  void find(const PhraseKey& source, Entries& found) const override;
  bool contains(const PhraseKey& source) const override {
    bool found = false;
    index_.for_each(source.hash(), [&](uint64_t) { found = true; });
    return found;
  }

  struct Shape {
    uint32_t scores, longest_source;
  };

 private:
  void add_entries(Span<uint32_t> cells, uint32_t source_length, Entries& found) const;

  BinaryReader file_;
  Section cells_;
  Shape shape_;
  VocabularyView tokens_, links_;
  Span<Reach> reaches_;  // of each of links_
  VocabularyView sparse_scores_;
  HashIndex index_;
};

}  // namespace tartib::tables
