// N-grams as records to sort on disk, for the steps that go through a model too large for memory.
//
// Sorted by their words, n-grams follow their contexts. Sorted by their words backwards, they follow their
// suffixes. Either way a stack of the shorter ones is all that a pass has to hold.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "base/interrupt.hpp"
#include "lm/arpa.hpp"
#include "sorting/sorter.hpp"

namespace tartib::lm {

constexpr size_t kSortingMemory = 40 << 20;

struct Weights {
  float log_probability = NAN;  // stays so if the file has the n-gram only as the start of longer ones
  float backoff = 0;
};

// No word's bytes begin another's, and the 0 at the end sorts before them all. So a sequence comes just
// before those that extend it.
template <class Iterator>
void put_words(std::string& record, Iterator first, Iterator last) {
  for (; first != last; ++first) put_varint(record, *first + 1);
  record.push_back(0);
}

template <class T>
void put_value(std::string& record, const T& value) {
  record.append(reinterpret_cast<const char*>(&value), sizeof value);
}

// The one that ends the record.
template <class T>
T last_value(std::string_view record) {
  T value;
  std::memcpy(&value, record.data() + record.size() - sizeof value, sizeof value);
  return value;
}

inline size_t shared_start(const std::vector<WordId>& left, const std::vector<WordId>& right) {
  return std::mismatch(left.begin(), left.end(), right.begin(), right.end()).first - left.begin();
}

// Calls visit(words, rest) for each record that begins with put_words.
template <class Visit>
void for_each_ngram(const SortedRecords& records, Visit&& visit) {
  std::vector<WordId> words;
  size_t step = 0;
  for (SortedReader reader = records.read(); reader.next(); check_interrupt(step++)) {
    std::string_view record = reader.record();
    words.clear();
    while (const uint64_t number = take_varint(record)) words.push_back(static_cast<WordId>(number - 1));
    visit(words, record);
  }
}

// Records of words that end in their Weights. Of an n-gram that the file repeats, the last comes last.
inline SortedRecords sort_by_words(ArpaReader& arpa, const std::string& scratch) {
  Sorter sorter(kSortingMemory, 1, scratch);
  std::string record;
  uint32_t number = 0;
  arpa.read([&](const Ngram& ngram) {
    record.clear();
    put_words(record, ngram.words.begin(), ngram.words.end());
    put_fixed(record, number++, 4);
    put_value(record, Weights{ngram.log_probability, ngram.backoff});
    sorter.add(record);
  });
  return sorter.finish();
}

}  // namespace tartib::lm
