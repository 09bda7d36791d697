#include "dependency/tokens.hpp"

#include <algorithm>

#include "base/hash.hpp"

namespace tartib::dependency {
namespace {

bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

// The kinds of character in `form`, with runs of one kind counted once.
uint64_t shape_of(std::string_view form) {
  uint64_t shape = 1;
  char last = 0;
  for (const char byte : form) {
    const char kind = byte & 0x80 ? 'u' : byte >= 'a' && byte <= 'z' ? 'a' : byte;
    if (kind != last) shape = hash_combine(shape, last = kind);
  }
  return shape;
}

Token spell(std::string_view form) {
  Token token{};
  token.word = hash_bytes(form);
  // In Chinese, whose characters take three bytes, a word's length says much about its tag.
  const bool wide = !form.empty() && (form[0] & 0xF0) == 0xE0;
  token.shape = hash_combine(shape_of(form), wide ? std::min<size_t>(form.size(), 12) : 0);
  size_t end = 0, start = form.size();
  for (uint64_t& prefix : token.prefixes) {
    while (end < form.size() && ++end < form.size() && continues_character(form[end])) continue;
    prefix = hash_bytes(form.substr(0, end));
  }
  for (uint64_t& suffix : token.suffixes) {
    while (start > 0 && continues_character(form[--start])) continue;
    suffix = hash_bytes(form.substr(start));
  }
  return token;
}

}  // namespace

Clusters::Clusters(const std::vector<std::string>& words, const std::vector<uint16_t>& coarse,
                   const std::vector<uint16_t>& fine) {
  for (size_t i = 0; i < words.size(); ++i) {
    entries_.push_back({static_cast<uint32_t>(hash_bytes(words[i])), coarse.at(i), fine.at(i)});
  }
  std::stable_sort(entries_.begin(), entries_.end());
}

Clusters::Clusters(BinaryReader& file) {
  const Span<Entry> entries = file.map_section<Entry>();
  entries_.assign(entries.begin(), entries.end());
}

void Clusters::assign(Token& token) const {
  const Entry wanted{static_cast<uint32_t>(token.word), 0, 0};
  const auto entry = std::lower_bound(entries_.begin(), entries_.end(), wanted);
  if (entry == entries_.end() || entry->key != wanted.key) return;
  token.coarse = entry->coarse;
  token.fine = entry->fine;
}

Tokens::Tokens(const std::vector<std::string>& forms, const Clusters& clusters) {
  tokens_.reserve(forms.size());
  for (const std::string& form : forms) clusters.assign(tokens_.emplace_back(spell(form)));
}

}  // namespace tartib::dependency
