#include "chart/spelling.hpp"

#include <algorithm>
#include <utility>

namespace tartib {
namespace {

// clang-format off
constexpr std::pair<std::string_view, char> kSpellings[] = {
    // Moses' escapes, and protect()'s.
    {"&amp;", '&'}, {"&#124;", '|'}, {"&bar;", '|'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&apos;", '\''},
    {"&quot;", '"'}, {"&#91;", '['}, {"&#93;", ']'}, {"@-@", '-'},
    {"&#x7c;", '|'}, {"&#x3c;", '<'}, {"&#x5b;", '['}, {"&#x26;", '&'}, {"&#x0d;", '\r'},
    // The Penn Treebank's, which do not always keep the kinds of bracket apart.
    {"-lrb-", '('}, {"-rrb-", ')'}, {"-lsb-", '('}, {"-rsb-", ')'}, {"-lcb-", '('}, {"-rcb-", ')'},
    {"[", '('}, {"]", ')'}, {"{", '('}, {"}", ')'}, {"-lab-", '<'}, {"-rab-", '>'},
    {"\\/", '/'}, {"\\*", '*'}, {"``", '"'}, {"''", '"'}};
// clang-format on

// Respells the end of `word` until it is plain, since escapes may be escaped again.
void respell_end(std::string& word) {
  for (const auto* spelling = std::begin(kSpellings); spelling != std::end(kSpellings); ++spelling) {
    const size_t size = spelling->first.size();
    if (word.back() == spelling->first.back() && word.size() >= size &&
        word.compare(word.size() - size, size, spelling->first) == 0) {
      word.replace(word.size() - size, size, 1, spelling->second);
      return respell_end(word);
    }
  }
}

std::string plain_spelling(std::string_view word) {
  std::string plain;
  for (const char c : word) {
    plain += c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
    respell_end(plain);
  }
  return plain;
}

bool is_ascii(const std::string& word) {
  return std::none_of(word.begin(), word.end(), [](char c) { return c & 0x80; });
}

}  // namespace

bool same_word(std::string_view first, std::string_view second, const FoldCase& fold_case) {
  if (first == second) return true;
  const std::string a = plain_spelling(first), b = plain_spelling(second);
  return a == b || (!(is_ascii(a) && is_ascii(b)) && fold_case(a) == fold_case(b));
}

}  // namespace tartib
