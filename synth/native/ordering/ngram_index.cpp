#include "ordering/ngram_index.hpp"

#include <algorithm>
#include <numeric>

#include "base/interrupt.hpp"

namespace tartib::ordering {
namespace {

constexpr float kBackoff = 0.4f;

}  // namespace

void compile_index(const Corpus& corpus, const Sink& sink) {
  if (corpus.word_count() + 2 * corpus.size() >= UINT32_MAX - kLongestNgram) {
    throw input_error(corpus.name(), 0, "has over 4 billion words", "give a part of it");
  }
  Vocabulary vocabulary = corpus.vocabulary();
  const WordId start = vocabulary.add("<s>"), end = vocabulary.add("</s>");
  std::vector<WordId> text;
  for (size_t sentence = 0; sentence < corpus.size(); ++sentence) {
    text.push_back(start);
    text.insert(text.end(), corpus[sentence].begin(), corpus[sentence].end());
    text.push_back(end);
  }
  std::vector<uint32_t> suffixes(text.size()), starts(vocabulary.size() + 1);
  for (const WordId word : text) ++starts[word + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::iota(suffixes.begin(), suffixes.end(), 0);
  text.resize(text.size() + kLongestNgram, end);
  size_t compared = 0;
  std::sort(suffixes.begin(), suffixes.end(), [&](uint32_t a, uint32_t b) {
    check_interrupt(compared++);
    return std::lexicographical_compare(&text[a], &text[a + kLongestNgram], &text[b],
                                        &text[b + kLongestNgram]);
  });

  BinaryWriter file(kIndexFormat, sink);
  vocabulary.view().write(file);
  file.write_section<WordId>(text);
  file.write_section<uint32_t>(suffixes);
  file.write_section<uint32_t>(starts);
  file.finish();
}

NgramIndex::NgramIndex(const std::string& path, bool trusted)
    : file_(kIndexFormat, path, trusted),
      vocabulary_(VocabularyView::map(file_)),
      text_(file_.map_section<WordId>()),
      suffixes_(file_.map_section<uint32_t>()),
      starts_(file_.map_section<uint32_t>()) {
  file_.require([this] { return is_sound(); });
}

bool NgramIndex::is_sound() const {
  return text_.size() == suffixes_.size() + kLongestNgram && starts_.size() == vocabulary_.size() + 1 &&
         std::is_sorted(starts_.begin(), starts_.end()) && starts_[vocabulary_.size()] == suffixes_.size() &&
         std::all_of(suffixes_.begin(), suffixes_.end(),
                     [this](uint32_t at) { return at < suffixes_.size(); });
}

Span<uint32_t> NgramIndex::narrow(Span<uint32_t> suffixes, size_t depth, WordId word) const {
  if (word == kNoWord) return {};
  if (depth == 0) return suffixes_.subspan(starts_[word], starts_[word + 1] - starts_[word]);
  const auto first = std::partition_point(suffixes.begin(), suffixes.end(),
                                          [&](uint32_t at) { return text_[at + depth] < word; });
  const auto last =
      std::partition_point(first, suffixes.end(), [&](uint32_t at) { return text_[at + depth] == word; });
  return {first, static_cast<size_t>(last - first)};
}

std::vector<Phrase> NgramIndex::phrases(const std::vector<Kind>& bag) const {
  std::vector<Phrase> found;
  Phrase phrase;
  extend(bag, suffixes_, 0, phrase, found);
  return found;
}

void NgramIndex::extend(const std::vector<Kind>& bag, Span<uint32_t> suffixes, size_t depth, Phrase& phrase,
                        std::vector<Phrase>& found) const {
  for (int kind = 0; kind < static_cast<int>(bag.size()); ++kind) {
    const auto& [words, copies] = bag[kind];
    if (depth + words.size() > kLongestNgram || std::count(phrase.begin(), phrase.end(), kind) == copies)
      continue;
    Span<uint32_t> matches = suffixes;
    for (size_t i = 0; i < words.size(); ++i) matches = narrow(matches, depth + i, id(words[i]));
    if (matches.empty()) continue;
    phrase.push_back(kind);
    found.push_back(phrase);
    extend(bag, matches, depth + words.size(), phrase, found);
    phrase.pop_back();
  }
}

float NgramIndex::stupid_backoff(Span<WordId> ngram) const {
  // A long n-gram is rare, so this works upwards and stops at the first that the text lacks.
  size_t matched = 1;
  double frequency = 1.0 / suffixes_.size();
  for (size_t n = 1; n <= ngram.size(); ++n) {
    Span<uint32_t> history, matches = suffixes_;
    for (size_t depth = 0; depth < n; ++depth) {
      history = matches;
      matches = narrow(history, depth, ngram[ngram.size() - n + depth]);
    }
    if (matches.empty()) break;
    matched = n, frequency = static_cast<double>(matches.size()) / history.size();
  }
  return std::log(frequency) + (ngram.size() - matched) * std::log(kBackoff);
}

}  // namespace tartib::ordering
