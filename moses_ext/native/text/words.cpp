#include "text/words.hpp"

#include <utility>

namespace tartib {
namespace {

constexpr size_t kEntitySize = 6;
constexpr std::pair<char, std::string_view> kEntities[] = {
    {'|', "&#x7c;"}, {'<', "&#x3c;"}, {'[', "&#x5b;"}, {'\r', "&#x0d;"}, {'&', "&#x26;"}};

// The character that an entity at the start of `text` stands for, or 0.
char entity_at(std::string_view text) {
  if (text[0] != '&') return 0;
  for (const auto& [character, entity] : kEntities) {
    if (text.substr(0, kEntitySize) == entity) return character;
  }
  return 0;
}

}  // namespace

std::string protect(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '|' || c == '<' || c == '\r' || (c == '[' && (i == 0 || is_space(text[i - 1]))) ||
        entity_at(text.substr(i))) {
      for (const auto& [character, entity] : kEntities) {
        if (character == c) result += entity;
      }
    } else {
      result += c;
    }
  }
  return result;
}

std::string restore(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const char hidden = entity_at(text);
    result += hidden ? hidden : text[0];
    text.remove_prefix(hidden ? kEntitySize : 1);
  }
  return result;
}

}  // namespace tartib
