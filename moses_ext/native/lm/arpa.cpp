#include "lm/arpa.hpp"

#include "base/interrupt.hpp"
#include "lm/automaton.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib::lm {
namespace {

constexpr float kMissingUnknown = -100;  // what KenLM gives <unk> when the file has none
constexpr float kIrstlmMissing = -7;
constexpr float kImpossible = -99;  // ARPA's stand-in for log 0
constexpr uint64_t kMaxNgrams = UINT32_MAX / 2;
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

}  // namespace

ArpaReader::ArpaReader(LineReader lines, bool needs_end)
    : lines_(std::move(lines)), needs_end_(needs_end), is_intermediate_(read_preamble(lines_)) {
  for (const char* word : {"<unk>", "<s>", "</s>"}) vocabulary_.add(word);
  std::string_view line;
  while ((line = next_line(lines_)).substr(0, 5) == "ngram" || counts_.empty()) {
    if (!parse_number(trimmed(line.substr(line.find('=') + 1)), counts_.emplace_back()) ||
        counts_.size() > size_t{kMaxOrder}) {
      throw lines_.error("expected a line like 'ngram 1=250', found " + quoted(line), kRemake);
    }
  }
  expect(lines_, line, "\\1-grams:");
}

void ArpaReader::read(const Take& take) {
  uint64_t total = 0;
  for (int length = 1; length <= order(); ++length) {
    uint64_t count = 0;
    std::string_view line;
    for (; (line = next_line(lines_))[0] != '\\'; ++count) {
      if (++total > kMaxNgrams) throw lines_.error("there are too many n-grams", "prune the model");
      check_interrupt(total);
      take(parse(line, length));
    }
    if (count != counts_[length - 1]) {
      throw lines_.error("found " + std::to_string(count) + " " + std::to_string(length) +
                             "-grams, but the header promises " + std::to_string(counts_[length - 1]),
                         kRemake);
    }
    expect(lines_, line, length < order() ? "\\" + std::to_string(length + 1) + "-grams:" : "\\end\\");
  }
  supply_marks(take);
}

Ngram ArpaReader::parse(std::string_view line, int length) {
  const auto malformed = [&] {
    return lines_.error("expected a log probability, " + std::to_string(length) +
                            " word(s) and perhaps a back-off weight, found " + quoted(line),
                        kRemake);
  };
  const auto number = [&](std::string_view text) {
    double value;
    if (!parse_number(text, value) || !(value < 1e6)) throw malformed();
    return value < -1e6 ? kImpossible : static_cast<float>(value);
  };

  std::string_view rest = line;
  const float log_probability = number(take_word(rest));
  words_.clear();
  for (int i = 0; i < length; ++i) {
    std::string_view text = take_word(rest);
    if (text.empty()) throw malformed();
    if (text == "<UNK>") text = "<unk>";
    const WordId word = length == 1 ? vocabulary_.add(text) : vocabulary_.find(text);
    if (word == kNoWord) throw lines_.error(quoted(text) + " is not among the 1-grams", kRemake);
    words_.push_back(word);
  }
  if (length == 1 && words_[0] <= kSentenceEnd) has_mark_[words_[0]] = true;
  const float backoff = rest.empty() ? 0 : number(trimmed(rest));
  return {words_, log_probability, length < order() ? backoff : 0};
}

void ArpaReader::supply_marks(const Take& take) {
  for (const WordId word : {kUnknownWord, kSentenceStart, kSentenceEnd}) {
    if (has_mark_[word]) continue;
    if (word == kSentenceStart || (word == kSentenceEnd && needs_end_)) {
      throw input_error(lines_.name(), 0, "there is no 1-gram " + std::string(vocabulary_[word]),
                        "estimate the language model with sentence boundaries");
    }
    take({{&word, 1}, word == kUnknownWord ? kMissingUnknown : kIrstlmMissing, 0});
  }
}

}  // namespace tartib::lm
