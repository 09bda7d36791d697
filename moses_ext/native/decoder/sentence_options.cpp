#include "decoder/sentence_options.hpp"

#include <algorithm>
#include <limits>

#include "decoder/terms.hpp"

namespace tartib::decoder {
namespace {

Words words_of(const TargetPhrase& target) {
  Words words;
  for (size_t i = 0; i < target.tokens.size(); ++i) words.push_back(target.word(i, 0));
  return words;
}

// Whether a table's translation of `range` may be used. As in Moses, the first marked one that it meets
// decides.
bool markup_allows(const Sentence& sentence, Range range, const TargetPhrase& target) {
  if (sentence.markup == Markup::kInclusive) return true;
  if (sentence.markup == Markup::kTerms) return keeps_terms(sentence.marked, range, words_of(target));
  for (const MarkedTranslation& marked : sentence.marked) {
    const int shared = range.overlap(marked.range).size();
    if (shared <= 0) continue;
    return sentence.markup == Markup::kConstraint && keeps_terms({&marked, 1}, range, words_of(target));
  }
  return true;
}

}  // namespace

void SentenceOptions::collect(const Sentence& sentence, Arena& arena) {
  length_ = static_cast<int>(sentence.words.size());
  longest_phrase_ = 1;
  for (const Table& table : model_.tables) {
    longest_phrase_ = std::max<int>(longest_phrase_, table.entries->longest_source());
  }
  longest_phrase_ = std::min(longest_phrase_, search_.max_phrase_length);
  const int longest_entry = longest_phrase_;
  for (const MarkedTranslation& marked : sentence.marked) {
    longest_phrase_ = std::max(longest_phrase_, marked.range.size());
  }

  collected_.clear();
  uint32_t number = 0;
  for (int start = 0; start < length_; ++start) {
    for (int size = 1; size <= std::min(longest_phrase_, length_ - start); ++size) {
      const Range range{start, start + size};
      find(sentence, range, size <= longest_entry, arena);
      if (found_.empty()) continue;
      for (Option& option : found_) option.number = number++;
      Option* options = arena.allocate<Option>(found_.size());
      std::uninitialized_copy(found_.begin(), found_.end(), options);
      collected_.push_back({range, options, found_.size()});
    }
  }
}

// Leaves the options of `range` in found_.
void SentenceOptions::find(const Sentence& sentence, Range range, bool in_tables, Arena& arena) {
  found_.clear();
  const bool has_terms = sentence.markup == Markup::kTerms;
  const Span<SourceWord> words = Span(sentence.words).subspan(range.start, range.size());
  for (const Table& table : model_.tables) {
    if (in_tables) source_.look_up(table, words, arena, found_);
  }
  const auto barred = [&](const Option& option) { return !markup_allows(sentence, range, *option.target); };
  found_.erase(std::remove_if(found_.begin(), found_.end(), barred), found_.end());
  for (const MarkedTranslation& marked : sentence.marked) {
    const bool is_here = marked.range.start == range.start && marked.range.end == range.end;
    if (!is_here) continue;
    const auto is_same = [&](const Option& option) { return words_of(*option.target) == words_of(marked); };
    if (has_terms && std::any_of(found_.begin(), found_.end(), is_same)) continue;
    found_.push_back(source_.marked(marked, words, arena));
  }
  if (range.size() > 1 || !found_.empty()) return;
  if (has_terms && !keeps_terms(sentence.marked, range, {})) return;
  for (const Guess& guess : sentence.guesses[range.start]) found_.push_back(source_.guessed(guess, arena));
  if (found_.empty()) found_.push_back(source_.unknown(words[0], search_.drop_unknown, arena));
}

void SentenceOptions::rank() {
  options_.assign(static_cast<size_t>(length_) * longest_phrase_, {});
  for (const auto& [range, options, count] : collected_) {
    std::stable_sort(options, options + count,
                     [](const Option& a, const Option& b) { return a.estimate > b.estimate; });
    options_[range.start * longest_phrase_ + range.size() - 1] = {options, count};
  }
  estimate_futures();
}

// A gap either runs to the end of the sentence or is no wider than the distortion limit, so under a limit
// this takes time linear in the sentence's length.
void SentenceOptions::estimate_futures() {
  widest_gap_ = search_.distortion_limit < 0 ? length_ : std::min(search_.distortion_limit, length_);
  gap_future_.assign(static_cast<size_t>(length_ + 1) * (widest_gap_ + 1), 0);
  tail_future_.assign(length_ + 1, 0);
  const auto best_over_first_phrases = [&](Range gap) {
    float best = -std::numeric_limits<float>::infinity();
    for (int end = gap.start + 1; end <= std::min(gap.end, gap.start + longest_phrase_); ++end) {
      const Span<Option> first = (*this)[{gap.start, end}];
      if (!first.empty()) best = std::max(best, first[0].estimate + future({end, gap.end}));
    }
    return best;
  };
  for (int start = length_ - 1; start >= 0; --start) {
    tail_future_[start] = best_over_first_phrases({start, length_});
    for (int size = 1; size <= widest_gap_ && start + size < length_; ++size) {
      gap_future_[start * (widest_gap_ + 1) + size] = best_over_first_phrases({start, start + size});
    }
  }
}

}  // namespace tartib::decoder
