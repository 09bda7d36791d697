// What a word is: how lines split into words, and how words that look like model syntax are kept apart.
#pragma once

#include <string>
#include <string_view>

namespace tartib {

// White space is what Moses splits on, so that alignments made for Moses fit.
inline bool is_space(char c) { return c == ' ' || c == '\t'; }

inline std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

// Takes the first word off `text`. It is empty when there is none.
inline std::string_view take_word(std::string_view& text) {
  size_t start = 0;
  while (start < text.size() && is_space(text[start])) ++start;
  size_t end = start;
  while (end < text.size() && !is_space(text[end])) ++end;
  const std::string_view word = text.substr(start, end - start);
  text.remove_prefix(end);
  return word;
}

template <class Visit>
void for_each_word(std::string_view text, Visit&& visit) {
  for (std::string_view word; !(word = take_word(text)).empty();) visit(word);
}

// Hides what tables and LMs would read as syntax (`|`, `<`, CR, and `[` at the start of a word) as `&#x7c;`
// and the like. Moses' own escapes are decimal or named, so text escaped for Moses passes unchanged, and
// restore(protect(text)) is always the text as it was typed.
std::string protect(std::string_view text);
std::string restore(std::string_view text);

}  // namespace tartib
