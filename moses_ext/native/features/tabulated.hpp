// Features whose values were all worked out in Python, as a table for each sentence: the native halves of
// plug-ins. Each cell of a table has `size` values.
#pragma once

#include "features/word_pairs.hpp"

namespace tartib::features {

template <class Base>
class Tabulated : public Base {
 public:
  Tabulated(const Place& place, int size) : Base(place), size_(size) {}

 protected:
  void open(size_t cells) { values_ = this->annotation(cells * size_); }
  void add_cell(size_t cell, Scores& scores) const {
    for (int i = 0; i < size_; ++i) scores.add(this->first_ + i, values_[cell * size_ + i]);
  }
  size_t length() const { return this->source().words.size(); }

 private:
  const int size_;
  const float* values_ = nullptr;
};

// A cell for each option, by its number.
struct TabulatedPhrases : Tabulated<Feature> {
  using Tabulated::Tabulated;
  void score_in_sentence(const PhrasePair&, Range, const Option& option, Scores& scores) override {
    open(option.number + 1);
    add_cell(option.number, scores);
  }
};

// A row for each position at which the last phrase can end, and a column for each at which the next can
// start.
struct TabulatedJumps : Tabulated<Feature> {
  using Tabulated::Tabulated;
  void start(void*) override { open((length() + 1) * length()); }
  float score_span(const Progress& progress, Range range, Scores& scores) override {
    add_cell(progress.position * length() + range.start, scores);
    return 0;
  }
};

// A row for each word that is translated first, and a column for each that is translated later.
struct TabulatedWordPairs : Tabulated<WordPairs> {
  using Tabulated::Tabulated;
  void start(void*) override {
    open(length() * length());
    sum_pairs(source().length());
  }
  void score_pair(int first, int second, Scores& scores) const override {
    add_cell(first * length() + second, scores);
  }
};

}  // namespace tartib::features
