#include "lm/arpa.hpp"

#include <cmath>

#include "lm/automaton.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib::lm {
namespace {

constexpr float kMissingUnknown = -100;  // what KenLM gives <unk> when the file has none
constexpr float kIrstlmMissing = -7;
constexpr float kImpossible = -99;  // ARPA's stand-in for log 0
constexpr uint64_t kMaxNgrams = UINT32_MAX / 2;
constexpr size_t kBatch = 32;
constexpr uint64_t kTrustedCount = 1 << 22;  // a damaged header must not make us take all the memory
const std::string kRemake = "copy or estimate the language model again";

// The next line that is not blank.
std::string_view next_line(LineReader& lines) {
  for (std::string_view line; lines.next(line);) {
    if (!trimmed(line).empty()) return trimmed(line);
  }
  throw lines.error("the file ends before \\end\\, so it was cut short", kRemake);
}

// Returns whether it marks the file as IRSTLM's iARPA.
bool read_preamble(LineReader& lines) {
  bool is_intermediate = false;
  for (std::string_view line; lines.next(line);) {
    if (trimmed(line) == "\\data\\") return is_intermediate;
    const std::string_view mark = take_word(line);
    if (mark == "iARPA") is_intermediate = true;
    if (mark == "qARPA") {
      throw lines.error("this is IRSTLM's quantised qARPA", "give the model as it was before quantize-lm");
    }
  }
  throw input_error(lines.name(), 0, "there is no \\data\\ line", "give a language model in ARPA format");
}

void expect(const LineReader& lines, std::string_view line, const std::string& expected) {
  if (line != expected) throw lines.error("expected " + expected + ", found " + quoted(line), kRemake);
}

uint64_t hash_of(Span<WordId> words) {
  uint64_t hash = 0;
  for (WordId word : words) hash = hash_combine(hash, word);
  return hash;
}

}  // namespace

Arpa::Arpa(LineReader lines, bool needs_end) {
  for (const char* word : {"<unk>", "<s>", "</s>"}) add(std::vector{vocabulary_.add(word)});

  is_intermediate_ = read_preamble(lines);
  std::vector<uint64_t> counts;
  std::string_view line;
  while ((line = next_line(lines)).substr(0, 5) == "ngram" || counts.empty()) {
    if (!parse_number(trimmed(line.substr(line.find('=') + 1)), counts.emplace_back()) ||
        counts.size() > size_t{kMaxOrder}) {
      throw lines.error("expected a line like 'ngram 1=250', found " + quoted(line), kRemake);
    }
  }
  order_ = static_cast<int>(counts.size());
  uint64_t promised = 0;
  for (int length = 1; length < order_; ++length) promised += std::min(counts[length - 1], kTrustedCount);
  grow_contexts(std::min(promised, kTrustedCount) * 3 / 2);

  for (int length = 1; length <= order_; ++length) {
    const std::string name = std::to_string(length) + "-grams";
    expect(lines, line, "\\" + name + ":");
    uint64_t count = 0;
    for (; (line = next_line(lines))[0] != '\\'; ++count) read_ngram(lines, line, length);
    add_pending(length);
    if (count != counts[length - 1]) {
      throw lines.error("found " + std::to_string(count) + " " + name + ", but the header promises " +
                            std::to_string(counts[length - 1]),
                        kRemake);
    }
  }
  expect(lines, line, "\\end\\");

  for (WordId word : {kUnknownWord, kSentenceStart, kSentenceEnd}) {
    float& log_probability = ngrams_[add({&word, 1})].log_probability;
    if (!std::isnan(log_probability)) continue;
    if (word == kSentenceEnd && !needs_end) {
      log_probability = kIrstlmMissing;
      continue;
    }
    if (word != kUnknownWord) {
      throw input_error(lines.name(), 0, "there is no 1-gram " + std::string(vocabulary_[word]),
                        "estimate the language model with sentence boundaries");
    }
    log_probability = kMissingUnknown;
  }
}

void Arpa::read_ngram(const LineReader& lines, std::string_view line, int length) {
  const auto malformed = [&] {
    return lines.error("expected a log probability, " + std::to_string(length) +
                           " word(s) and perhaps a back-off weight, found " + quoted(line),
                       kRemake);
  };
  const auto number = [&](std::string_view text) {
    double value;
    if (!parse_number(text, value) || !(value < 1e6)) throw malformed();
    return value < -1e6 ? kImpossible : static_cast<float>(value);
  };
  if (ngrams_.size() > kMaxNgrams) throw lines.error("there are too many n-grams", "prune the model");

  std::string_view rest = line;
  const float log_probability = number(take_word(rest));
  uint64_t hash = 0;
  for (int i = 0; i < length; ++i) {
    std::string_view text = take_word(rest);
    if (text.empty()) throw malformed();
    if (text == "<UNK>") text = "<unk>";
    const WordId word = length == 1 ? vocabulary_.add(text) : vocabulary_.find(text);
    if (word == kNoWord) throw lines.error(quoted(text) + " is not among the 1-grams", kRemake);
    words_.push_back(word);
    hash = hash_combine(hash, word);
    if (i + 2 >= length && i + 1 < order_) contexts_.prefetch(hash);
  }
  const float backoff = rest.empty() ? 0 : number(trimmed(rest));
  pending_.push_back({log_probability, length < order_ ? backoff : 0});
  if (pending_.size() == kBatch) add_pending(length);
}

void Arpa::add_pending(int length) {
  for (size_t i = 0; i < pending_.size(); ++i) {
    const Span<WordId> words = Span(words_).subspan(i * length, length);
    const NgramId ngram = add(words);
    float log_probability = pending_[i].log_probability;
    if (is_intermediate_ && length > 1) {
      log_probability = std::log10(std::pow(10.0, log_probability) + std::pow(10.0, backed_off(words)));
    }
    ngrams_[ngram].log_probability = log_probability;
    ngrams_[ngram].backoff = pending_[i].backoff;
  }
  pending_.clear();
  words_.clear();
}

// log10 of the share that the last word gets from the next lower order. That order must be read.
float Arpa::backed_off(Span<WordId> words) const {
  if (words.size() == 1) return kImpossible;
  const Ngram* context = find(words.subspan(0, words.size() - 1));
  const Span<WordId> shorter = words.subspan(1, words.size() - 1);
  const Ngram* lower = find(shorter);
  const bool is_listed = lower && !std::isnan(lower->log_probability);
  return (context ? context->backoff : 0) + (is_listed ? lower->log_probability : backed_off(shorter));
}

// One that is shorter than the order, or null.
const Ngram* Arpa::find(Span<WordId> words) const {
  const Slot& slot = contexts_.find(hash_of(words));
  return slot.empty() ? nullptr : &ngrams_[slot.ngram];
}

// Finds the n-gram, or adds it and any contexts that it lacks.
NgramId Arpa::add(Span<WordId> words) {
  if (words.empty()) return kEmptyNgram;
  const uint64_t hash = hash_of(words);
  const bool may_be_context = words.size() == 1 || static_cast<int>(words.size()) < order_;
  if (may_be_context) {
    if (const Slot& known = contexts_.find(hash); !known.empty()) return known.ngram;
  }

  const NgramId context = add(words.subspan(0, words.size() - 1));
  const auto added = static_cast<NgramId>(ngrams_.size());
  ngrams_.push_back({context, words[words.size() - 1], NAN, 0});
  if (may_be_context) {
    contexts_.insert_new(hash, {hash, added});
    if (3 * ++context_count_ > 2 * contexts_.capacity()) grow_contexts(2 * contexts_.capacity());
  }
  return added;
}

void Arpa::grow_contexts(size_t least_capacity) {
  size_t capacity = contexts_.capacity();
  while (capacity < least_capacity) capacity *= 2;
  contexts_.resize(capacity, [](const Slot& slot) { return slot.hash; });
}

}  // namespace tartib::lm
