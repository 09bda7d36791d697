// Phrases as a few bytes that sort as the lines of Moses' tables do.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "sorting/record.hpp"
#include "text/vocabulary.hpp"

namespace tartib {

// Moses sorts lines as bytes, so a phrase sorts as its words and then `|||`, each followed by a space.
// A code is the ranks of those tokens in that order. No word holds a `|`, so no code begins another.
class PhraseCode {
 public:
  explicit PhraseCode(const Vocabulary& vocabulary)
      : words_(vocabulary.size() + 1), ranks_(words_.size()), bytes_(bytes_for(vocabulary.size())) {
    const auto token = [&](WordId id) { return id < vocabulary.size() ? vocabulary[id] : "|||"; };
    std::iota(words_.begin(), words_.end(), 0);
    std::sort(words_.begin(), words_.end(), [&](WordId a, WordId b) { return precedes(token(a), token(b)); });
    for (uint32_t rank = 0; rank < words_.size(); ++rank) ranks_[words_[rank]] = rank;
  }

  void put(std::string& record, Span<WordId> phrase) const {
    for (const WordId word : phrase) put_fixed(record, ranks_[word], bytes_);
    put_fixed(record, end_rank(), bytes_);
  }

  // The code that `record` begins with.
  std::string_view front(std::string_view record) const {
    std::string_view rest = record;
    while (take_fixed(rest, bytes_) != end_rank()) continue;
    return record.substr(0, record.size() - rest.size());
  }

  void decode(std::string_view code, std::vector<WordId>& phrase) const {
    phrase.clear();
    while (code.size() > bytes_) phrase.push_back(words_[take_fixed(code, bytes_)]);
  }

 private:
  static bool precedes(std::string_view a, std::string_view b) {
    const size_t shared = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin();
    const auto next = [&](std::string_view word) -> uint8_t {
      return shared < word.size() ? word[shared] : ' ';
    };
    return next(a) < next(b);
  }
  uint32_t end_rank() const { return ranks_.back(); }

  std::vector<WordId> words_;    // by rank
  std::vector<uint32_t> ranks_;  // by word; the last is that of `|||`
  unsigned bytes_;
};

}  // namespace tartib
