// The target half of the neural joint model, with its first layer worked out for every word and place.
//
// A hidden layer is then a sum of rows: one from the source half, one for each of the last three words, and
// one for the last word's label. The network is self-normalised, so a log probability is one dot product.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "text/vocabulary.hpp"

namespace tartib::features::neural_joint {

// These are as in features/neural_joint/model.py.
constexpr int kHistory = 3;
constexpr int kLongestJump = 8;
constexpr int kFertilities = 3;
constexpr WordId kRare = 0, kBoundary = 1, kMissing = 2;  // the first words, and the first labels

struct History {
  std::array<WordId, kHistory> words;  // the latest first
  WordId label;

  static History of(WordId all) { return {{all, all, all}, all}; }
  History then(WordId word, WordId its_label) const { return {{word, words[0], words[1]}, its_label}; }
};

class Network {
 public:
  // A row of `history` and of `label_rows` has the word model's units, then the jump model's. A row of
  // `word_output` and of `jump_output` ends in its bias. Throws if the sizes do not fit together.
  Network(const std::vector<std::string>& words, const std::vector<std::string>& labels, Span<float> history,
          Span<float> label_rows, Span<float> word_output, Span<float> jump_output);

  WordId word_id(std::string_view word) const { return id_in(words_, word); }
  WordId label_id(std::string_view label) const { return label.empty() ? kMissing : id_in(labels_, label); }

  // The source half gives a row for each position: the word model's units, the jump model's units for leaving
  // the position, those for arriving at it, and the log probability of each fertility.
  size_t source_width() const { return word_units_ + 2 * jump_units_ + kFertilities; }

  float word_score(const History& history, const float* source, WordId word) const;
  float jump_score(const History& history, const float* from, const float* to, int distance) const;
  float fertility_score(const float* source, int links) const {
    return source[word_units_ + 2 * jump_units_ + std::min(links, kFertilities - 1)];
  }

 private:
  static WordId id_in(const Vocabulary& vocabulary, std::string_view word) {
    const WordId id = vocabulary.find(word);
    return id == kNoWord ? kRare : id;
  }
  const float* history_row(const History& history, int place) const {
    return &history_[(size_t{history.words[place]} * kHistory + place) * (word_units_ + jump_units_)];
  }
  const float* label_row(const History& history) const {
    return &label_rows_[history.label * (word_units_ + jump_units_)];
  }

  Vocabulary words_, labels_;
  std::vector<float> history_, label_rows_, word_output_, jump_output_;
  size_t word_units_, jump_units_;
};

}  // namespace tartib::features::neural_joint
