// Two sections of a binary model that map 64-bit hashes to numbers.
//
// A hash's high bits choose a bucket of a few records. Each has the low bits of its own hash, and its number
// as a varint. So a look-up is one small read, and about one in 10^11 finds a hash that was never added.
#pragma once

#include <cstdint>
#include <string>

#include "base/binary.hpp"
#include "base/hash.hpp"
#include "sorting/sorter.hpp"
#include "tables/unpacker.hpp"

namespace tartib::tables {

constexpr unsigned kFingerprintBytes = 5;

inline uint64_t fingerprint_of(uint64_t hash) { return hash & ((uint64_t{1} << 8 * kFingerprintBytes) - 1); }

// Buckets rise with the hashes, so sorted ones fill the table front to back and it never has to be in memory.
class HashIndexWriter {
 public:
  explicit HashIndexWriter(const std::string& scratch);

  void add(uint64_t hash, uint64_t value);
  void write(BinaryWriter& writer);

 private:
  std::string scratch_, record_;
  Sorter sorter_;
  uint64_t size_ = 0;
};

class HashIndex {
 public:
  explicit HashIndex(BinaryReader& file)
      : file_(file), records_(file.next_section()), starts_(file.map_section<uint64_t>()) {
    if (starts_.size() < 2) throw file.damaged();
  }

  // Visits the values added under `hash`, in the order they were added.
  template <class Visit>
  void for_each(uint64_t hash, Visit&& visit) const {
    const uint64_t bucket = bucket_of(hash, starts_.size() - 1), size = starts_[bucket + 1] - starts_[bucket];
    if (size > records_.size) throw file_.damaged();
    char usual[512];
    std::string large(size > sizeof usual ? size : 0, 0);
    char* bytes = large.empty() ? usual : large.data();
    file_.read(records_, starts_[bucket], bytes, size);
    for (Unpacker records({bytes, size}, file_); !records.empty();) {
      const uint64_t fingerprint = records.raw<uint64_t>(kFingerprintBytes), value = records.varint();
      if (fingerprint == fingerprint_of(hash)) visit(value);
    }
  }

 private:
  const BinaryReader& file_;
  Section records_;
  Span<uint64_t> starts_;  // of each bucket among the records, and then their end
};

}  // namespace tartib::tables
