// Turns the records of one source phrase into its lines in the phrase table and in the tables beside it.
#pragma once

#include <string>
#include <vector>

#include "phrases/groups.hpp"
#include "phrases/lexical_table.hpp"
#include "phrases/pruning.hpp"

namespace tartib {

struct ScoringModel {
  const AlignedCorpus& corpus;
  const PhraseCode &source_code, &target_code;
  const LexicalTable& lexicon;
  PhraseProbability probability;
  TablePruning pruning;
  bool extended;  // `tables` get five more scores
  Span<PairTable*> tables;
};

// A record's tail is the count and the partners of the target, then as fields the links and each table's
// note.
class GroupScorer {
 public:
  GroupScorer(const ScoringModel& model, unsigned thread) : model_(model), thread_(thread) {}

  // Appends to texts[0] for the phrase table, and to texts[1 + i] for table i. Returns how many pairs it
  // kept.
  size_t write(GroupReader& group, std::vector<std::string>& texts);

 private:
  // Offsets into the phrase table's text.
  struct Line {
    size_t target, scores, end;
    size_t extended, extended_end;  // into extended_
  };

  void add_pair(GroupReader& group, const GroupReader::Partner& partner);
  Line write_line(std::string_view target_code, const ScoredPair& pair, std::string_view links,
                  std::string& text);
  Span<CountedBytes> take_fields(GroupReader& group, const GroupReader::Partner& partner);

  const ScoringModel& model_;
  unsigned thread_;
  // Kept only to reuse their memory.
  std::vector<WordId> source_, target_;
  std::string source_text_, extended_;
  std::vector<CountedBytes> fields_;
  std::vector<ScoredPair> pairs_;
  std::vector<std::string_view> links_;  // of each pair
  std::vector<Line> lines_;              // of each pair; empty if it is pruned
  std::vector<TableEntry> entries_;
};

}  // namespace tartib
