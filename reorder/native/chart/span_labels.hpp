// The CCG labels of all the short spans of a corpus.
#pragma once

#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "ccg/auto.hpp"
#include "chart/matching.hpp"
#include "text/corpus.hpp"

namespace tartib {

using LabelId = uint32_t;

struct Label {
  LabelId id;
  uint32_t length;  // in words
};

// Gives each word of each sentence a category, as text. Words are spelled as in the corpus' file.
using Sentences = std::vector<std::vector<std::string>>;
using Supertagger = std::function<Sentences(const Sentences&)>;

// Once built it is read-only, and any number of threads may query it. The labels lie in `scratch`, and
// `corpus` must outlive them. Ids do not depend on the number of threads.
class SpanLabels {
 public:
  struct Options {
    size_t max_length;
    unsigned threads;
    std::string scratch;
    Supertagger supertagger;  // for sentences with no derivation; called on the constructor's thread
    FoldCase fold_case;
  };
  // Of sentences that have words.
  struct Counts {
    uint64_t spanning = 0;    // one tree
    uint64_t fragmented = 0;  // several
    uint64_t failed = 0;      // none, so they were supertagged
  };

  // Throws Error at the first derivation whose words are not its sentence's.
  SpanLabels(const Corpus& corpus, AutoReader derivations, const Options& options);
  // Reads what save() wrote for the same corpus.
  SpanLabels(const Corpus& corpus, const std::string& path, const std::string& scratch);
  void save(const Sink& sink) const;

  // Both replace `labels` by a sequence that covers the words [start, end) of the sentence.
  // GETLABELS: from the left, the longest constituent of at most max_length words each time.
  void labels(size_t sentence, size_t start, size_t end, std::vector<Label>& labels) const;
  // One label for each word.
  void supertags(size_t sentence, size_t start, size_t end, std::vector<Label>& labels) const;

  // Safe as a Moses factor: not empty, not `UNK`, with no space, `|` or `<`, and no `[` at its start.
  // It may end in `)`, but only as the close of a bracket of its own.
  std::string_view text(LabelId id) const { return texts_[id]; }
  // Ids are below this.
  size_t label_count() const { return texts_.size(); }
  const Corpus& corpus() const { return corpus_; }
  const Counts& counts() const { return counts_; }

 private:
  static constexpr LabelId kNoLabel = UINT32_MAX;
  // What is known of one sentence: `table` is its label_table(), and `fragments` is 0 if its parse failed.
  struct Analysis {
    std::vector<Category> supertags, table;
    size_t fragments = 0;
  };

  Analysis analyse(const Derivation& derivation) const;
  void store(const Analysis& analysis);
  void supertag_failures(const std::vector<AutoEntry>& batch, std::vector<Analysis>& analyses,
                         const Supertagger& supertagger) const;
  LabelId id_of(Category category);
  // A word's supertag, then the labels of the spans of 1, 2, ... words that it begins.
  const LabelId* row(size_t sentence, size_t word) const {
    return &rows_[(corpus_.start(sentence) + word) * (max_length_ + 1)];
  }

  const Corpus& corpus_;
  size_t max_length_;
  DiskArray<LabelId> rows_;
  Vocabulary texts_;
  std::unordered_map<Category, LabelId> ids_;
  Counts counts_;
};

}  // namespace tartib
