// Reads packed numbers from an index that may be damaged: nothing outside the given bytes is touched.
#pragma once

#include <cstring>
#include <string_view>

#include "base/binary.hpp"

namespace tartib::tables {

class Unpacker {
 public:
  Unpacker(std::string_view bytes, const BinaryReader& file) : rest_(bytes), file_(file) {}

  bool empty() const { return rest_.empty(); }

  // What put_varint wrote, which must be below `limit`.
  uint64_t varint(uint64_t limit = UINT64_MAX) {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      const auto byte = raw<uint8_t>();
      value |= static_cast<uint64_t>(byte & 0x7F) << shift;
      if (byte < 0x80 && value < limit) return value;
      if (byte < 0x80) break;
    }
    throw file_.damaged();
  }

  // The bytes of a `T` as they lie in memory, or only the first `size` of them.
  template <class T>
  T raw(size_t size = sizeof(T)) {
    if (size > rest_.size()) throw file_.damaged();
    T value{};
    std::memcpy(&value, rest_.data(), size);
    rest_.remove_prefix(size);
    return value;
  }

 private:
  std::string_view rest_;
  const BinaryReader& file_;
};

}  // namespace tartib::tables
