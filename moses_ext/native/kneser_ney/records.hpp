// N-grams as records for the sorter. A key is a string of word ids of one width, the last word first.
#pragma once

#include <cmath>
#include <string>
#include <string_view>

#include "sorting/record.hpp"
#include "text/vocabulary.hpp"

namespace tartib::kneser_ney {

// No corpus holds these words, since its `<` is protected.
constexpr WordId kUnknown = 0, kSentenceStart = 1, kSentenceEnd = 2;

class RecordCode {
 public:
  explicit RecordCode(size_t vocabulary_size) : width_(bytes_for(vocabulary_size - 1)) {}

  void put(std::string& key, WordId word) const { put_fixed(key, word, width_); }
  WordId word(std::string_view key, size_t index) const {
    key.remove_prefix(index * width_);
    return take_fixed(key, width_);
  }
  size_t length(std::string_view key) const { return key.size() / width_; }
  std::string_view words(std::string_view key, size_t first, size_t count) const {
    return key.substr(first * width_, count * width_);
  }
  std::string_view first_word(std::string_view key) const { return words(key, 0, 1); }

  // By context: the context's key, kUnknown, then the word. As kUnknown is the least id, a context sorts
  // before all the longer ones that back off to it.
  void make_context_record(std::string& record, std::string_view ngram) const {
    record.assign(ngram.substr(width_)).append(width_, kUnknown).append(first_word(ngram));
  }
  std::string_view context(std::string_view record) const {
    return record.substr(0, record.size() - 2 * width_);
  }
  WordId predicted(std::string_view record) const { return word(record.substr(record.size() - width_), 0); }

 private:
  unsigned width_;
};

// An adjusted count, and whether its n-gram is pruned, as the count of a record.
struct MarkedCount {
  uint64_t count;
  bool is_pruned;

  explicit MarkedCount(uint64_t packed) : count(packed >> 1), is_pruned(packed & 1) {}
  static uint64_t of(uint64_t count, bool is_pruned) { return count << 1 | is_pruned; }
};

// By entry: a byte for the order, then the n-gram's key. The record's count holds two weights side by side.
// They are added separately, and meet when the sorter sums the counts of equal records.
struct Weights {
  // A weight is -log10 in these units: as fine as a float near 1, and much quicker to print.
  static constexpr uint32_t kPerUnit = 10'000'000;

  uint32_t probability, backoff;

  explicit Weights(uint64_t count) : probability(count), backoff(count >> 32) {}
  static uint64_t of_probability(double value) { return 0.5 - std::log10(value) * kPerUnit; }
  static uint64_t of_backoff(double value) { return of_probability(value) << 32; }
};

}  // namespace tartib::kneser_ney
