// The tables that Moses' binarisers make, queried in place. Only their vocabularies are loaded.
//
// The files are those of a 64-bit, little-endian Moses. They have no checksums, so every offset and number is
// checked as it is read.
#pragma once

#include <memory>
#include <string>

#include "tables/tables.hpp"

namespace tartib::binarized {

using tables::PhraseKey, tables::PhraseTable, tables::ReorderingTable;

// What the configuration expects of a phrase table.
struct Shape {
  uint32_t scores, target_factors;
  bool is_latin1 = false;  // or else UTF-8
};

// From processPhraseTableMin and processLexicalTableMin: a .minphr or .minlexr file.
std::shared_ptr<PhraseTable> open_compact(const std::string& path, Shape shape);
std::shared_ptr<ReorderingTable> open_compact_reordering(const std::string& path, uint32_t columns,
                                                         bool has_target);

// From CreateProbingPT and CreateOnDiskPt.
std::shared_ptr<PhraseTable> open_probing(const std::string& folder, Shape shape);
// As in Moses, only the first `most` translations of a phrase are read, unless that is 0.
std::shared_ptr<PhraseTable> open_on_disk(const std::string& folder, Shape shape, uint32_t most);

// From processPhraseTable and processLexicalTable. The `stem` ends in .binphr or .binlexr.
std::shared_ptr<PhraseTable> open_prefix_tree(const std::string& stem, Shape shape);
std::shared_ptr<ReorderingTable> open_prefix_tree_reordering(const std::string& stem, uint32_t columns,
                                                             bool has_target);

}  // namespace tartib::binarized
