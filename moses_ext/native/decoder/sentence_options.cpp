#include "decoder/sentence_options.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include "decoder/input_paths.hpp"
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

int longest_source(const Table& table) {
  int longest = table.entries ? table.entries->longest_source() : 0;
  for (const Table& component : table.components) longest = std::max(longest, longest_source(component));
  return longest;
}

}  // namespace

void SentenceOptions::collect(const Sentence& sentence, Arena& arena) {
  lattice_ = sentence.is_lattice() ? &sentence : nullptr;
  length_ = sentence.length();
  int longest_entry = 1;
  for (const Path& path : model_.paths)
    longest_entry = std::max(longest_entry, longest_source(path.first_table()));
  longest_entry = std::min(longest_entry, search_.max_phrase_length);
  collected_.clear();
  path_words_.clear();
  count_ = 0;
  lattice_ ? collect_from_lattice(sentence, longest_entry, arena)
           : collect_from_text(sentence, longest_entry, arena);
}

void SentenceOptions::collect_from_text(const Sentence& sentence, int longest_entry, Arena& arena) {
  longest_phrase_ = longest_entry;
  for (const MarkedTranslation& marked : sentence.marked) {
    longest_phrase_ = std::max(longest_phrase_, marked.range.size());
  }
  for (int start = 0; start < length_; ++start) {
    for (int size = 1; size <= std::min(longest_phrase_, length_ - start); ++size) {
      find(sentence, {start, start + size}, size <= longest_entry, arena);
      keep({start, start + size}, found_, arena);
    }
  }
}

// As in Moses, a word that the tables lack is passed through without the values of its arc. In a confusion
// network, that happens only if they have no word of its column.
void SentenceOptions::collect_from_lattice(const Sentence& lattice, int longest_entry, Arena& arena) {
  std::vector<std::vector<int>> leaving(length_);
  for (size_t arc = 0; arc < lattice.arcs.size(); ++arc)
    leaving[lattice.arcs[arc].range.start].push_back(arc);
  longest_phrase_ = 1;
  std::vector<SourceWord> words;
  for (int start = 0; start < length_; ++start) {
    std::map<int, std::vector<Option>> by_end;
    const auto place = [&](int end, Span<SourceWord> source, Span<DenseValue> values, float score) {
      for (Option option : found_) {
        TargetPhrase target = *option.target;
        if (target.stand_in.empty()) target.stand_in = source;
        if (!values.empty()) target.values = values;
        option.target = arena.make(target);
        option.score += score, option.estimate += score;
        by_end[end].push_back(option);
      }
    };
    for (const InputPath& path :
         input_paths(lattice, leaving, model_.weights, start, longest_entry, search_.max_phrase_length)) {
      words.clear();
      for (const int arc : path.arcs) words.push_back(lattice.words[arc]);
      found_.clear();
      look_up(words, arena);
      if (found_.empty() && words.size() == 1) look_up_word_again(words[0], arena);
      if (!found_.empty())
        place(path.range.end, path_words_.emplace_back(words), arena.copy<DenseValue>(path.values),
              path.score);
    }
    const bool column_is_known = lattice.is_confusion_network && by_end.count(start + 1);
    for (const int arc : column_is_known ? Span<int>() : Span<int>(leaving[start])) {
      const SourceWord& word = lattice.words[arc];
      found_.clear();
      if (!is_epsilon(word)) look_up_word_again(word, arena);
      if (!found_.empty()) continue;
      pass_through(lattice, arc, arena);
      place(lattice.arcs[arc].range.end, {&word, 1}, {}, 0);
    }
    for (const auto& [end, options] : by_end) {
      longest_phrase_ = std::max(longest_phrase_, end - start);
      keep({start, end}, options, arena);
    }
  }
}

void SentenceOptions::keep(Range range, Span<Option> options, Arena& arena) {
  if (options.empty()) return;
  Option* kept = arena.allocate<Option>(options.size());
  std::uninitialized_copy(options.begin(), options.end(), kept);
  for (size_t i = 0; i < options.size(); ++i) kept[i].number = count_++;
  collected_.push_back({range, kept, options.size()});
}

// These three add to found_.
void SentenceOptions::look_up(Span<SourceWord> words, Arena& arena) {
  for (const Path& path : model_.paths) {
    if (!path.backs_off) source_.look_up(path, words, arena, found_);
  }
}

// Before a word counts as unknown, each path in turn may try again.
void SentenceOptions::look_up_word_again(const SourceWord& word, Arena& arena) {
  for (const Path& path : model_.paths) {
    if (found_.empty()) source_.look_up_unlimited(path, {&word, 1}, arena, found_);
  }
}

void SentenceOptions::pass_through(const Sentence& sentence, int word, Arena& arena) {
  for (const Guess& guess : sentence.guesses[word]) found_.push_back(source_.guessed(guess, arena));
  if (found_.empty()) found_.push_back(source_.unknown(sentence.words[word], search_.drop_unknown, arena));
}

// Leaves the options of `range` in found_.
void SentenceOptions::find(const Sentence& sentence, Range range, bool in_tables, Arena& arena) {
  found_.clear();
  const bool has_terms = sentence.markup == Markup::kTerms;
  const Span<SourceWord> words = Span(sentence.words).subspan(range.start, range.size());
  if (in_tables) look_up(words, arena);
  if (found_.empty() && range.size() == 1) look_up_word_again(words[0], arena);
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
  pass_through(sentence, range.start, arena);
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

// A gap in a text either runs to the end of the sentence or is no wider than the distortion limit, so under a
// limit this takes time linear in the sentence's length.
void SentenceOptions::estimate_futures() {
  widest_gap_ =
      search_.distortion_limit < 0 || lattice_ ? length_ : std::min(search_.distortion_limit, length_);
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
