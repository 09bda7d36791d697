#include "decoder/terms.hpp"

#include <algorithm>

namespace tartib::decoder {
namespace {

// Blanks the first occurrence, so that a second term needs words of its own.
bool use_up(const Words& wanted, Words& target) {
  const auto found = std::search(target.begin(), target.end(), wanted.begin(), wanted.end());
  if (found == target.end()) return false;
  std::fill_n(found, wanted.size(), std::string_view());
  return true;
}

}  // namespace

bool keeps_terms(Span<MarkedTranslation> terms, Range range, Words target) {
  const auto is_before = [&](const MarkedTranslation& term) { return term.range.end <= range.start; };
  const MarkedTranslation* term = std::partition_point(terms.begin(), terms.end(), is_before);
  while (term != terms.end() && term->range.start < range.end) {
    const Range covered = term->range;
    if (covered.start < range.start || covered.end > range.end) return false;
    bool is_kept = false;
    for (; term != terms.end() && term->range.start == covered.start; ++term) {
      is_kept = is_kept || use_up(words_of(*term), target);
    }
    if (!is_kept) return false;
  }
  return true;
}

Words words_of(const MarkedTranslation& term) {
  Words words;
  for_each_word(term.text, [&](std::string_view token) { words.push_back(tables::factor_at(token, 0)); });
  return words;
}

}  // namespace tartib::decoder
