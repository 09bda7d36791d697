// The parts of a compact table (Junczys-Dowmunt 2012). Each constructor takes its part from the front.
#pragma once

#include <optional>
#include <vector>

#include "base/bytes.hpp"
#include "binarized/perfect_hash.hpp"

namespace tartib::binarized {

// Strings end to end. Every 32nd has its offset stored, and the others their lengths, packed by Simple-9.
class StringList {
 public:
  StringList() = default;
  // `offset_bytes` is 4 for vocabularies, and 8 for the rest.
  StringList(Bytes& bytes, size_t offset_bytes);

  uint64_t size() const { return size_; }
  std::string_view operator[](uint64_t index) const;
  std::vector<std::string_view> all() const;

 private:
  uint64_t offset(uint64_t index) const;

  uint64_t size_ = 0;
  Bytes packed_, anchors_, characters_;
};

// From a key to its rank among all keys, which are not stored. They are sorted into blocks. Each block has a
// perfect hash function, and for each key its place in the block and a fingerprint.
class KeyIndex {
 public:
  explicit KeyIndex(Bytes& bytes);

  // As in Moses, one absent key in 2^16 is taken for another, with the usual size of fingerprint.
  std::optional<uint64_t> find(std::string_view key) const;

 private:
  std::optional<uint64_t> find_in(uint64_t block, std::string_view key, bool are_signed) const;

  uint64_t place_bits_, fingerprint_bits_;
  Bytes blocks_, block_offsets_;
  StringList first_keys_;
  std::optional<bool> are_signed_;  // for PerfectHash, if a first key tells
};

// Each byte's lowest bit comes first. Zeros follow the last.
class BitStream {
 public:
  explicit BitStream(std::string_view bytes) : bytes_(bytes) {}

  size_t left() const { return position_ < 8 * bytes_.size() ? 8 * bytes_.size() - position_ : 0; }
  unsigned take() {
    const size_t byte = position_ / 8, bit = position_++ % 8;
    return byte < bytes_.size() ? static_cast<uint8_t>(bytes_[byte]) >> bit & 1 : 0;
  }

 private:
  std::string_view bytes_;
  size_t position_ = 0;
};

// A canonical Huffman code, in which longer codes are the smaller numbers.
template <class Symbol>
class HuffmanCode {
 public:
  HuffmanCode() = default;
  explicit HuffmanCode(Bytes& bytes)
      : symbols_(bytes.take_list<uint64_t>(sizeof(Symbol))),
        first_codes_(bytes.take_list<uint64_t>(8)),
        first_symbols_(bytes.take_list<uint64_t>(8)) {}

  Symbol take(BitStream& bits) const {
    uint64_t code = bits.take(), length = 1;
    for (; code < first_codes_.at<uint64_t>(length); ++length) code = 2 * code + bits.take();
    return symbols_.at<Symbol>(first_symbols_.at<uint64_t>(length) + code -
                               first_codes_.at<uint64_t>(length));
  }

 private:
  Bytes symbols_, first_codes_, first_symbols_;  // the last two by the code's length
};

// A code for each column, which may be the same for all.
class ScoreCodes {
 public:
  ScoreCodes() = default;
  ScoreCodes(Bytes& bytes, uint32_t columns) {
    const bool are_apart = bytes.take<uint8_t>();
    while (codes_.size() < columns)
      codes_.push_back(are_apart || codes_.empty() ? HuffmanCode<float>(bytes) : codes_[0]);
  }

  void take(BitStream& bits, float* scores) const {
    for (const HuffmanCode<float>& code : codes_) *scores++ = code.take(bits);
  }

 private:
  std::vector<HuffmanCode<float>> codes_;
};

}  // namespace tartib::binarized
