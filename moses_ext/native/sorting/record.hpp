// Records are byte strings that sort as memcmp sorts them. These write numbers so that they sort as numbers.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tartib {

// The fewest bytes that hold every number up to `largest`.
inline unsigned bytes_for(uint64_t largest) {
  unsigned bytes = 1;
  while (largest >>= 8) ++bytes;
  return bytes;
}

// Appends the low `bytes` bytes of `value`, the most significant first.
inline void put_fixed(std::string& record, uint64_t value, unsigned bytes) {
  while (bytes--) record.push_back(static_cast<char>(value >> 8 * bytes));
}

// Takes what put_fixed wrote off the front of `record`.
inline uint64_t take_fixed(std::string_view& record, unsigned bytes) {
  uint64_t value = 0;
  for (unsigned i = 0; i < bytes; ++i) value = value << 8 | static_cast<uint8_t>(record[i]);
  record.remove_prefix(bytes);
  return value;
}

// One byte for a value below 128, but not in numeric order: for what follows a record's key.
inline void put_varint(std::string& record, uint64_t value) {
  for (; value >= 0x80; value >>= 7) record.push_back(static_cast<char>(value | 0x80));
  record.push_back(static_cast<char>(value));
}

// The same, where there is room for kLongestVarint bytes.
constexpr size_t kLongestVarint = 10;
inline void put_varint(char*& position, uint64_t value) {
  for (; value >= 0x80; value >>= 7) *position++ = static_cast<char>(value | 0x80);
  *position++ = static_cast<char>(value);
}

inline uint64_t take_varint(const char*& position) {
  uint64_t value = 0;
  for (unsigned shift = 0;; shift += 7) {
    const uint8_t byte = *position++;
    value |= static_cast<uint64_t>(byte & 0x7F) << shift;
    if (byte < 0x80) return value;
  }
}

inline uint64_t take_varint(std::string_view& record) {
  const char* position = record.data();
  const uint64_t value = take_varint(position);
  record.remove_prefix(position - record.data());
  return value;
}

// Bytes preceded by their size: also for what follows a key.
inline void put_field(std::string& record, std::string_view field) {
  put_varint(record, field.size());
  record += field;
}

inline std::string_view take_field(std::string_view& record) {
  const size_t size = take_varint(record);
  const std::string_view field = record.substr(0, size);
  record.remove_prefix(size);
  return field;
}

// Bytes that are appended to through a pointer, which spares a check for each of them.
class ByteBuffer {
 public:
  // Where up to `most` more bytes can be written. Then give their end to extend_to().
  char* room(size_t most) {
    if (size_ + most > stored_.size()) stored_.resize(size_ + size_ / 4 + most);
    return stored_.data() + size_;
  }
  void extend_to(const char* end) { size_ = end - stored_.data(); }
  void clear() { size_ = 0; }
  std::string_view view() const { return {stored_.data(), size_}; }

 private:
  std::string stored_;
  size_t size_ = 0;
};

}  // namespace tartib
