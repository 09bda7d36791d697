#include "chart/span_labels.hpp"

#include "base/parallel.hpp"
#include "ccg/unification.hpp"
#include "chart/labels.hpp"
#include "text/words.hpp"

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

SpanLabels::SpanLabels(const Corpus& corpus, AutoReader derivations, const Options& options)
    : corpus_(corpus),
      max_length_(std::clamp<size_t>(options.max_length, 1, longest_sentence(corpus))),
      rows_(options.scratch) {
  MatchedDerivations matched(corpus, std::move(derivations), options.fold_case);
  for (std::vector<AutoEntry> batch; matched.next_batch(batch);) {
    std::vector<Analysis> analyses(batch.size());
    parallel_for(batch.size(), options.threads,
                 [&](size_t i, unsigned) { analyses[i] = analyse(matched.parse(batch[i])); });
    supertag_failures(batch, analyses, options.supertagger);
    for (const Analysis& analysis : analyses) store(analysis);
  }
  rows_.finish();
}

SpanLabels::SpanLabels(const Corpus& corpus, const std::string& path, const std::string& scratch)
    : corpus_(corpus), rows_(scratch) {
  BinaryReader file(kFormat, path);
  max_length_ = file.value_section<uint64_t>();
  counts_ = file.value_section<Counts>();
  const VocabularyView texts = VocabularyView::map(file);
  for (LabelId id = 0; id < texts.size(); ++id) texts_.add(texts[id]);
  for (const LabelId id : file.map_section<LabelId>()) {
    if (id != kNoLabel && id >= texts_.size()) throw file.damaged();
    rows_.push_back(id);
  }
  if (rows_.size() != corpus.word_count() * (max_length_ + 1)) throw file.damaged();
  rows_.finish();
}

void SpanLabels::save(const Sink& sink) const {
  BinaryWriter writer(kFormat, sink);
  const uint64_t max_length = max_length_;
  writer.write_section<uint64_t>({&max_length, 1});
  writer.write_section<Counts>({&counts_, 1});
  texts_.view().write(writer);
  writer.write_section(rows_.view());
  writer.finish();
}

SpanLabels::Analysis SpanLabels::analyse(const Derivation& derivation) const {
  Analysis analysis{derivation.supertags(), label_table(derivation, max_length_), derivation.roots().size()};
  for (Category& supertag : analysis.supertags) supertag = plain(supertag);
  return analysis;
}

void SpanLabels::supertag_failures(const std::vector<AutoEntry>& batch, std::vector<Analysis>& analyses,
                                   const Supertagger& supertagger) const {
  std::vector<size_t> failures;
  Sentences sentences;
  for (size_t i = 0; i < batch.size(); ++i) {
    const Span<WordId> words = corpus_[batch[i].sentence];
    if (analyses[i].fragments > 0 || words.empty()) continue;
    failures.push_back(i);
    sentences.emplace_back();
    for (const WordId word : words) sentences.back().push_back(restore(corpus_.vocabulary()[word]));
  }
  if (failures.empty()) return;
  const Sentences supertags = supertagger(sentences);
  for (size_t i = 0; i < failures.size(); ++i) {
    if (supertags.size() != sentences.size() || supertags[i].size() != sentences[i].size()) {
      throw input_error(corpus_.name(), batch[failures[i]].sentence + 1,
                        "the supertagger gave the wrong number of categories",
                        "it must give one for each word");
    }
    Derivation unparsed;
    for (size_t word = 0; word < sentences[i].size(); ++word) {
      unparsed.add_leaf(Category::parse(supertags[i][word]), sentences[i][word]);
    }
    analyses[failures[i]] = analyse(unparsed);
    analyses[failures[i]].fragments = 0;
  }
}

void SpanLabels::store(const Analysis& analysis) {
  if (analysis.supertags.empty()) return;
  ++(analysis.fragments == 0   ? counts_.failed
     : analysis.fragments == 1 ? counts_.spanning
                               : counts_.fragmented);
  auto label = analysis.table.begin();
  for (const Category supertag : analysis.supertags) {
    rows_.push_back(id_of(supertag));
    for (size_t length = 1; length <= max_length_; ++length) rows_.push_back(id_of(*label++));
  }
}

LabelId SpanLabels::id_of(Category category) {
  if (!category) return kNoLabel;
  const auto [place, is_new] = ids_.try_emplace(category);
  // Moses gives the factor UNK to unknown words.
  if (is_new) place->second = texts_.add(category.text() == "UNK" ? "(UNK)" : protect(category.text()));
  return place->second;
}

void SpanLabels::labels(size_t sentence, size_t start, size_t end, std::vector<Label>& labels) const {
  labels.clear();
  const auto id = [&](size_t from, size_t to) { return row(sentence, from)[to - from]; };
  cover_with_labels(
      start, end, max_length_, [&](size_t from, size_t to) { return id(from, to) != kNoLabel; },
      [&](size_t from, size_t to) { labels.push_back({id(from, to), static_cast<uint32_t>(to - from)}); });
}

void SpanLabels::supertags(size_t sentence, size_t start, size_t end, std::vector<Label>& labels) const {
  labels.clear();
  for (size_t word = start; word < end; ++word) labels.push_back({*row(sentence, word), 1});
}

}  // namespace tartib
