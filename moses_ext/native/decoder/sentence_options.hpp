// The translation options of one sentence, and the future costs that follow from them.
#pragma once

#include <deque>
#include <vector>

#include "decoder/option_source.hpp"

namespace tartib::decoder {

class SentenceOptions {
 public:
  SentenceOptions(const Model& model, const SearchOptions& search, OptionSource& source)
      : model_(model), search_(search), source_(source) {}

  // Replaces the options of the sentence before, and numbers the new ones, which may live in `arena`.
  void collect(const Sentence& sentence, Arena& arena);
  // Visits those just collected with their ranges, in the order of their numbers.
  template <class Visit>
  void for_each(Visit&& visit) {
    for (const Collected& each : collected_) {
      for (size_t i = 0; i < each.count; ++i) visit(each.range, each.options[i]);
    }
  }
  // Call this when their scores are final, and before any of the methods below.
  void rank();

  // The sentence if it is a lattice, or else nullptr.
  const features::Source* lattice() const { return lattice_; }
  int length() const { return length_; }
  int longest_phrase() const { return longest_phrase_; }
  // Best estimate first. A word of a sentence always has an option, unless it is part of a term.
  Span<Option> operator[](Range range) const {
    return options_[range.start * longest_phrase_ + range.size() - 1];
  }
  // The best estimate for translating a gap, which may be empty. It is -∞ if no path of a lattice
  // fills the gap.
  float future(Range gap) const {
    return gap.end == length_ ? tail_future_[gap.start]
                              : gap_future_[gap.start * (widest_gap_ + 1) + gap.size()];
  }

 private:
  struct Collected {
    Range range;
    Option* options;
    size_t count;
  };

  void collect_from_text(const Sentence& sentence, int longest_entry, Arena& arena);
  void collect_from_lattice(const Sentence& lattice, int longest_entry, Arena& arena);
  void find(const Sentence& sentence, Range range, bool in_tables, Arena& arena);
  void look_up(Span<SourceWord> words, Arena& arena);
  void look_up_word_again(const SourceWord& word, Arena& arena);
  void pass_through(const Sentence& sentence, int word, Arena& arena);
  void keep(Range range, Span<Option> options, Arena& arena);
  void estimate_futures();

  const Model& model_;
  const SearchOptions& search_;
  OptionSource& source_;
  const features::Source* lattice_ = nullptr;
  uint32_t count_ = 0;  // of the options
  int length_ = 0, longest_phrase_ = 0, widest_gap_ = 0;
  std::vector<Option> found_;
  std::deque<std::vector<SourceWord>> path_words_;  // that the options of a lattice point to
  std::vector<Collected> collected_;
  std::vector<Span<Option>> options_;
  std::vector<float> gap_future_, tail_future_;
};

}  // namespace tartib::decoder
