// A phrase table in binary form. A look-up is two small reads, so no table needs filtering or loading.
#pragma once

#include <string>
#include <vector>

#include "tables/hash_index.hpp"
#include "tables/table_text.hpp"
#include "text/vocabulary.hpp"

namespace tartib::tables {

constexpr BinaryFormat kPhraseTableFormat{"Tartib phrase table", 1};

// Writes the file that PhraseTable opens. The lines may come in any order.
// Whatever `delimiter` joins factors in the text, `|` does in the result.
void compile_phrase_table(LineReader lines, uint32_t scores, uint32_t target_factors,
                          const std::string& delimiter, const std::string& scratch, const Sink& sink);

class PhraseTable {
 public:
  // One line of the table, less its source phrase.
  struct Entry {
    Span<float> scores;   // natural logarithms
    Span<WordId> tokens;  // target words with all their factors
    uint32_t links, sparse_scores;
  };
  // Holds the entries of a look-up until the next.
  struct Entries {
    std::vector<Entry> entries;
    std::vector<uint32_t> cells;
    std::vector<float> scores;
  };

  // `scores` is as it was compiled with, and `trusted` as for BinaryReader.
  PhraseTable(const std::string& path, uint32_t scores, bool trusted);

  uint32_t longest_source() const { return shape_.longest_source; }
  bool contains(const PhraseKey& source) const {
    bool found = false;
    index_.for_each(source.hash(), [&](uint64_t) { found = true; });
    return found;
  }
  // The translations of `source`, in the order of the text file.
  void find(const PhraseKey& source, Entries& found) const;
  std::string_view token(WordId id) const { return tokens_[id]; }
  // These two are as in the text file.
  std::string_view links(uint32_t id) const { return links_[id]; }
  std::string_view sparse_scores(uint32_t id) const { return sparse_scores_[id]; }

  struct Shape {
    uint32_t scores, longest_source;
  };
  // The phrase lengths that a set of links needs.
  struct Reach {
    uint32_t source, target;

    bool fits(size_t source_length, size_t target_length) const {
      return source <= source_length && target <= target_length;
    }
  };

 private:
  bool is_sound(const Entry& entry, uint32_t source_length) const;

  BinaryReader file_;
  Section cells_;
  Shape shape_;
  VocabularyView tokens_, links_;
  Span<Reach> reaches_;  // of each of links_
  VocabularyView sparse_scores_;
  HashIndex index_;
};

}  // namespace tartib::tables
