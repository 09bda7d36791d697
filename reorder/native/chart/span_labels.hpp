// The CCG labels of all the short spans of a corpus.
#pragma once

#include <string>
#include <vector>

#include "chart/labelling.hpp"
#include "text/corpus.hpp"

namespace tartib {

struct Label {
  LabelId id;
  uint32_t length;  // in words
};

// Once finished it is read-only, and any number of threads may query it. `corpus` must outlive it. Ids count
// labels as they first appear, so they do not depend on the batches.
class SpanLabels {
 public:
  // Add the batches in order, labelled up to max_length(), then finish. The labels lie in `scratch`.
  SpanLabels(const Corpus& corpus, size_t max_length, const std::string& scratch);
  size_t max_length() const { return max_length_; }
  void add(const LabelledBatch& batch);
  void finish() { rows_.finish(); }

  // Maps what save() wrote for the same corpus.
  SpanLabels(const Corpus& corpus, const std::string& path);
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
  const ParseCounts& counts() const { return counts_; }

 private:
  SpanLabels(const Corpus& corpus, BinaryReader&& file);
  // As in LabelledBatch.
  Span<LabelId> row(size_t sentence, size_t word) const {
    return rows_.scan((corpus_.start(sentence) + word) * (max_length_ + 1), max_length_ + 1);
  }
  Label checked(LabelId id, size_t length) const;

  const Corpus& corpus_;
  std::optional<Error> damaged_;  // of a saved file, which is too large to check before it is used
  size_t max_length_;
  ParseCounts counts_;
  Vocabulary texts_;
  DiskArray<LabelId> rows_;
};

}  // namespace tartib
