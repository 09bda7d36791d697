#include "chart/span_labels.hpp"

#include "chart/labels.hpp"

namespace tartib {
namespace {

constexpr BinaryFormat kFormat{"Tartib span labels", 1};

size_t longest_sentence(const Corpus& corpus) {
  size_t longest = 1;
  for (size_t sentence = 0; sentence < corpus.size(); ++sentence) {
    longest = std::max(longest, corpus[sentence].size());
  }
  return longest;
}

}  // namespace

SpanLabels::SpanLabels(const Corpus& corpus, size_t max_length, const std::string& scratch)
    : corpus_(corpus),
      max_length_(std::clamp<size_t>(max_length, 1, longest_sentence(corpus))),
      rows_(scratch) {}

void SpanLabels::add(const LabelledBatch& batch) {
  std::vector<LabelId> ids;
  for (const std::string& text : batch.texts) ids.push_back(texts_.add(text));
  for (const LabelId id : batch.rows) rows_.push_back(id == kNoLabel ? id : ids[id]);
  counts_.spanning += batch.counts.spanning;
  counts_.fragmented += batch.counts.fragmented;
  counts_.failed += batch.counts.failed;
}

SpanLabels::SpanLabels(const Corpus& corpus, const std::string& path)
    : SpanLabels(corpus, BinaryReader(kFormat, path)) {}

SpanLabels::SpanLabels(const Corpus& corpus, BinaryReader&& file)
    : corpus_(corpus),
      damaged_(file.damaged()),
      max_length_(file.value_section<uint64_t>()),
      counts_(file.value_section<ParseCounts>()),
      texts_(VocabularyView::map(file)),
      rows_(file) {
  if (max_length_ >= UINT32_MAX || rows_.size() != corpus.word_count() * (max_length_ + 1)) throw *damaged_;
}

void SpanLabels::save(const Sink& sink) const {
  BinaryWriter writer(kFormat, sink);
  const uint64_t max_length = max_length_;
  writer.write_section<uint64_t>({&max_length, 1});
  writer.write_section<ParseCounts>({&counts_, 1});
  texts_.view().write(writer);
  rows_.save(writer);
  writer.finish();
}

Label SpanLabels::checked(LabelId id, size_t length) const {
  if (id >= texts_.size()) throw damaged_.value();
  return {id, static_cast<uint32_t>(length)};
}

void SpanLabels::labels(size_t sentence, size_t start, size_t end, std::vector<Label>& labels) const {
  labels.clear();
  const auto id = [&](size_t from, size_t to) { return row(sentence, from)[to - from]; };
  cover_with_labels(
      start, end, max_length_, [&](size_t from, size_t to) { return id(from, to) != kNoLabel; },
      [&](size_t from, size_t to) { labels.push_back(checked(id(from, to), to - from)); });
}

void SpanLabels::supertags(size_t sentence, size_t start, size_t end, std::vector<Label>& labels) const {
  labels.clear();
  for (size_t word = start; word < end; ++word) labels.push_back(checked(row(sentence, word)[0], 1));
}

}  // namespace tartib
