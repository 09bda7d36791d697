// What the tagger, the parser and the labeller see of a word: hashes of its form, its spelling and its
// clusters.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "base/binary.hpp"

namespace tartib::dependency {

// All 0 outside the sentence.
struct Token {
  uint64_t word, shape;
  std::array<uint64_t, 3> prefixes;  // of 1, 2 and 3 characters
  std::array<uint64_t, 4> suffixes;
  uint16_t coarse, fine;  // clusters, or 0
};

// Words that keep the same company in unlabelled text, grouped at two grains.
class Clusters {
 public:
  // Clusters count from 1.
  Clusters(const std::vector<std::string>& words, const std::vector<uint16_t>& coarse,
           const std::vector<uint16_t>& fine);
  explicit Clusters(BinaryReader& file);
  void write(BinaryWriter& file) const { file.write_section<Entry>(entries_); }

  void assign(Token& token) const;

 private:
  struct Entry {
    uint32_t key;
    uint16_t coarse, fine;
    bool operator<(const Entry& other) const { return key < other.key; }
  };
  std::vector<Entry> entries_;  // sorted
};

class Tokens {
 public:
  Tokens(const std::vector<std::string>& forms, const Clusters& clusters);

  int size() const { return tokens_.size(); }
  // Any position will do.
  const Token& operator[](int position) const {
    return static_cast<size_t>(position) < tokens_.size() ? tokens_[position] : kOutside;
  }
  // Makes it a word that was never seen, with the same spelling and clusters.
  void forget(int position) { tokens_[position].word = 1; }

 private:
  static constexpr Token kOutside{};
  std::vector<Token> tokens_;
};

}  // namespace tartib::dependency
