#include "binarized/compact_parts.hpp"

#include <algorithm>

namespace tartib::binarized {
namespace {

constexpr uint64_t kAnchorStep = 32;
constexpr uint32_t kFingerprintSeed = 100000;
constexpr uint64_t kKeysToTry = 64;

// The top four bits of a word of Simple-9 say how many numbers share the other 28.
constexpr unsigned kNumbersInWord[16] = {0, 1, 2, 3, 4, 5, 7, 9, 14, 28};

uint32_t rotated(uint32_t word, int bits) { return word << bits | word >> (32 - bits); }

// Appleby's MurmurHash3, of 32 bits.
uint32_t murmur3(std::string_view key, uint32_t hash) {
  for (size_t start = 0; start < key.size(); start += 4) {
    const size_t size = std::min<size_t>(4, key.size() - start);
    uint32_t word = 0;
    std::memcpy(&word, key.data() + start, size);
    hash ^= rotated(word * 0xcc9e2d51, 15) * 0x1b873593;
    if (size == 4) hash = rotated(hash, 13) * 5 + 0xe6546b64;
  }
  hash ^= key.size();
  hash = (hash ^ hash >> 16) * 0x85ebca6b;
  hash = (hash ^ hash >> 13) * 0xc2b2ae35;
  return hash ^ hash >> 16;
}

bool is_ascii(std::string_view text) {
  return std::none_of(text.begin(), text.end(), [](char byte) { return byte & 0x80; });
}

}  // namespace

StringList::StringList(Bytes& bytes, size_t offset_bytes) {
  bytes.take(2, 1);  // whether it is sorted, and whether it is complete
  size_ = bytes.take<uint64_t>();
  bytes.take(1, offset_bytes);  // the last offset
  packed_ = bytes.take_list<uint64_t>(4);
  anchors_ = bytes.take_list<uint64_t>(4);
  characters_ = bytes.take_list<uint64_t>(1);
  bytes.require(size_ <= anchors_.size() / 4 * kAnchorStep);
}

std::string_view StringList::operator[](uint64_t index) const {
  characters_.require(index < size_);
  const uint64_t start = offset(index), end = index + 1 < size_ ? offset(index + 1) : characters_.size();
  return characters_.from(start).take(end - start, 1).view();
}

std::vector<std::string_view> StringList::all() const {
  std::vector<std::string_view> strings;
  for (uint64_t index = 0; index < size_; ++index) strings.push_back((*this)[index]);
  return strings;
}

uint64_t StringList::offset(uint64_t index) const {
  Bytes words = packed_.from(uint64_t{4} * anchors_.at<uint32_t>(index / kAnchorStep));
  uint64_t sum = words.take<uint32_t>();
  if (sum >> 31) sum = (sum & INT32_MAX) | uint64_t{words.take<uint32_t>()} << 31;
  for (uint64_t left = index % kAnchorStep; left > 0;) {
    const uint32_t word = words.take<uint32_t>(), count = kNumbersInWord[word >> 28];
    words.require(count > 0);
    const uint32_t width = 28 / count;
    for (uint32_t place = count; place > 0 && left > 0; --place, --left) {
      sum += word >> ((place - 1) * width) & ((1u << width) - 1);
    }
  }
  return sum;
}

KeyIndex::KeyIndex(Bytes& bytes) {
  place_bits_ = bytes.take<uint64_t>();
  fingerprint_bits_ = bytes.take<uint64_t>();
  bytes.require(place_bits_ <= 24 && fingerprint_bits_ <= 32);
  blocks_ = bytes.take(bytes.at<uint64_t>(0), 1);
  first_keys_ = StringList(bytes, 8);
  block_offsets_ = bytes.take_list<uint64_t>(8);
  bytes.take<uint64_t>();  // the number of keys

  // Keys that are not ASCII sort last.
  for (uint64_t back = 1; back <= std::min(first_keys_.size(), kKeysToTry) && !are_signed_; ++back) {
    const uint64_t block = first_keys_.size() - back;
    const auto is_found = [&](bool are_signed) {
      return find_in(block, first_keys_[block], are_signed) == block << place_bits_;
    };
    const bool if_signed = is_found(true), if_unsigned = is_found(false);
    bytes.require(if_signed || if_unsigned);
    if (if_signed != if_unsigned) are_signed_ = if_signed;
  }
}

std::optional<uint64_t> KeyIndex::find(std::string_view key) const {
  const uint64_t next =
      first_where(first_keys_.size(), [&](uint64_t block) { return key < first_keys_[block]; });
  if (next == 0) return {};
  const std::optional<uint64_t> rank = find_in(next - 1, key, are_signed_.value_or(false));
  return rank || are_signed_ || is_ascii(key) ? rank : find_in(next - 1, key, true);
}

std::optional<uint64_t> KeyIndex::find_in(uint64_t block, std::string_view key, bool are_signed) const {
  Bytes bytes = blocks_.from(block_offsets_.at<uint64_t>(block));
  const uint64_t slot = PerfectHash(bytes)(key, are_signed), count = bytes.take<uint64_t>();
  if (slot >= count) return {};
  const uint64_t width = place_bits_ + fingerprint_bits_;
  const uint64_t record = bytes.take_list<uint64_t>(1).bits(slot * width, width);
  const uint64_t fingerprint = murmur3(key, kFingerprintSeed) & ((uint64_t{1} << fingerprint_bits_) - 1);
  if (record >> place_bits_ != fingerprint) return {};
  return block << place_bits_ | (record & ((uint64_t{1} << place_bits_) - 1));
}

}  // namespace tartib::binarized
