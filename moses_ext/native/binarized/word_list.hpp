// The text files beside a binarised table, which have a word and a number on each line.
#pragma once

#include <optional>
#include <unordered_map>

#include "base/bytes.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib::binarized {

template <class Visit>
void for_each_line(Bytes file, Visit&& visit) {
  std::string_view text = file.view();
  file.require(text.empty() || text.back() == '\n');
  for (size_t end; (end = text.find('\n')) != text.npos; text.remove_prefix(end + 1)) {
    const bool has_return = end > 0 && text[end - 1] == '\r';  // as after a copy by way of Windows
    visit(text.substr(0, end - has_return));
  }
}

class WordList {
 public:
  enum Order { kWordFirst, kNumberFirst };

  WordList(const std::string& path, Order order) : file_(path) {
    for_each_line(file_.bytes(), [&](std::string_view line) {
      std::string_view word = take_word(line), digits = take_word(line);
      if (order == kNumberFirst) std::swap(word, digits);
      uint64_t number;
      file_.bytes().require(parse_number(digits, number));
      numbers_[word] = number;
      words_[number] = word;
    });
  }

  // For a list that numbers its words in turn. Moses writes those in another order, so a cut leaves gaps.
  void check_whole() const {
    file_.bytes().require(!words_.empty());
    for (const auto& [number, word] : words_) file_.bytes().require(number <= words_.size());
  }

  std::optional<uint64_t> find(std::string_view word) const {
    const auto found = numbers_.find(word);
    return found == numbers_.end() ? std::nullopt : std::optional(found->second);
  }
  // These two are for what the file must have.
  uint64_t number(std::string_view word) const {
    const std::optional<uint64_t> found = find(word);
    file_.bytes().require(found.has_value());
    return *found;
  }
  std::string_view word(uint64_t number) const {
    const auto found = words_.find(number);
    file_.bytes().require(found != words_.end());
    return found->second;
  }

 private:
  File file_;
  std::unordered_map<std::string_view, uint64_t> numbers_;
  std::unordered_map<uint64_t, std::string_view> words_;
};

}  // namespace tartib::binarized
