// Moses' sparse features of phrase pairs and their words (Hasler et al. 2012).
#pragma once

#include <string>
#include <unordered_set>

#include "features/feature.hpp"

namespace tartib::features::sparse_words {

// The words of one side that have scores of their own.
struct Words {
  int factor;
  bool is_restricted;
  std::unordered_set<std::string> listed;

  bool has(std::string_view word) const { return !is_restricted || listed.count(std::string(word)); }
  std::string_view or_other(std::string_view word) const { return has(word) ? word : "OTHER"; }
};

// The length of the source, that of the target, and the two together.
struct PhraseLength : Feature {
  using Feature::Feature;
  void score_phrase(const PhrasePair& pair, Scores& scores) override;
};

// Each word of one side that has no link: a deletion in the source, an insertion in the target.
class UnlinkedWords : public Feature {
 public:
  UnlinkedWords(const Place& place, const Words& words, bool in_target)
      : Feature(place), words_(words), in_target_(in_target) {}
  void score_phrase(const PhrasePair& pair, Scores& scores) override;

 private:
  const Words& words_;
  const bool in_target_;
};

struct WordTranslationTemplates {
  Words source, target;
  bool simple;          // each two linked words
  bool source_context;  // those, with each other word of the sentence as a trigger
  bool ignores_punctuation;
};

class WordTranslation : public Feature {
 public:
  WordTranslation(const Place& place, const WordTranslationTemplates& templates)
      : Feature(place), templates_(templates) {}
  void score_in_sentence(const PhrasePair& pair, Range range, const Option& option, Scores& scores) override;

 private:
  bool is_ignored(std::string_view word) const;
  void add_triggers(int position, std::string_view from, std::string_view to, Scores& scores) const;

  const WordTranslationTemplates& templates_;
};

}  // namespace tartib::features::sparse_words
