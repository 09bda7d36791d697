#include "tables/hash_index.hpp"

#include "base/disk_array.hpp"

namespace tartib::tables {
namespace {

constexpr size_t kSortBytes = 32 << 20;
constexpr unsigned kSerialBytes = 5;
constexpr uint64_t kRecordsPerBucket = 12;

}  // namespace

HashIndexWriter::HashIndexWriter(const std::string& scratch)
    : scratch_(scratch), sorter_(kSortBytes, 1, scratch) {}

void HashIndexWriter::add(uint64_t hash, uint64_t value) {
  record_.clear();
  put_fixed(record_, hash, 8);
  put_fixed(record_, size_++, kSerialBytes);
  put_varint(record_, value);
  sorter_.add(record_);
}

void HashIndexWriter::write(BinaryWriter& writer) {
  const uint64_t buckets = size_ / kRecordsPerBucket + 1;
  DiskArray<uint64_t> starts(scratch_);
  uint64_t written = 0;
  const SortedRecords records = sorter_.finish();
  for (SortedReader reader = records.read(); reader.next();) {
    std::string_view record = reader.record();
    const uint64_t hash = take_fixed(record, 8), fingerprint = fingerprint_of(hash);
    const std::string_view value = record.substr(kSerialBytes);
    while (starts.size() <= bucket_of(hash, buckets)) starts.push_back(written);
    writer.append(&fingerprint, kFingerprintBytes);
    writer.append(value.data(), value.size());
    written += kFingerprintBytes + value.size();
  }
  writer.end_section();
  while (starts.size() <= buckets) starts.push_back(written);
  starts.finish();
  starts.save(writer);
}

}  // namespace tartib::tables
