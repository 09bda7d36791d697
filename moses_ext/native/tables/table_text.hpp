// What phrase tables and reordering tables share: `|||` fields, factored words, probabilities and keys.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "base/hash.hpp"
#include "text/lines.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib::tables {

constexpr int kMaxFactors = 4;

// Moses' floor on logarithms, and the value of its unknown-word penalty.
constexpr float kLowestScore = -100;

inline float floored_log(double probability) {
  return std::max(std::log(static_cast<float>(probability)), kLowestScore);
}

// Whether floored_log could have given it.
inline bool is_floored_log(float score) { return std::abs(score) <= -kLowestScore; }

// To an eighth of a nat, which leaves a table few distinct scores. Adding 0 makes -0 the same as 0.
inline float quantized(float score) { return std::round(8 * score) / 8 + 0.f; }

// The fields, trimmed.
inline void split_fields(std::string_view line, std::vector<std::string_view>& fields) {
  fields.clear();
  for (size_t end; (end = line.find("|||")) != line.npos; line.remove_prefix(end + 3)) {
    fields.push_back(trimmed(line.substr(0, end)));
  }
  fields.push_back(trimmed(line));
}

// Of `bikes|bike|NNS`, the part at `position`; empty if there are fewer.
inline std::string_view factor_at(std::string_view token, size_t position) {
  for (size_t bar; position > 0; --position, token.remove_prefix(bar + 1)) {
    if ((bar = token.find('|')) == token.npos) return {};
  }
  return token.substr(0, token.find('|'));
}

// Appends the floored logarithms of the `expected` probabilities in `field`.
inline void read_scores(const LineReader& lines, std::string_view field, size_t expected,
                        std::vector<float>& scores) {
  const size_t before = scores.size();
  for_each_word(field, [&](std::string_view text) {
    double probability;
    if (!parse_number(text, probability) || !(probability >= 0 && probability < 1e38)) {
      throw lines.error(quoted(text) + " is not a probability", "mend the line, or train the table again");
    }
    scores.push_back(floored_log(probability));
  });
  if (scores.size() - before != expected) {
    throw lines.error(std::to_string(scores.size() - before) + " scores, but the configuration expects " +
                          std::to_string(expected),
                      "check its num-features and type, and that the table is whole");
  }
}

// An index that stands in for its text was made for one configuration.
inline Error index_mismatch(const std::string& path) {
  return input_error(path, 0, "has other scores or factors than the configuration expects",
                     "check the num-features, type and factors of its line");
}

// The hash of a phrase, taken a word at a time. A word is the same protected or not (see text/words.hpp),
// so that a table made by other tools, with a bare `<` in it, still matches the input.
class PhraseKey {
 public:
  PhraseKey() = default;
  explicit PhraseKey(std::string_view phrase, bool keeps_text = false) : keeps_text_(keeps_text) {
    for_each_word(phrase, [this](std::string_view word) { add(word); });
  }

  void add(std::string_view word) {
    hash_ = hash_combine(hash_, word.find("&#x") == word.npos ? hash_bytes(word) : hash_bytes(restore(word)));
    if (keeps_text_) text_.append(length_ ? " " : "").append(restore(word));
    ++length_;
  }
  uint64_t hash() const { return hash_; }
  uint32_t length() const { return length_; }
  // The words as they were typed, if it `keeps_text`.
  std::string_view text() const { return text_; }

 private:
  uint64_t hash_ = 0;
  uint32_t length_ = 0;
  bool keeps_text_ = false;
  std::string text_;
};

}  // namespace tartib::tables
