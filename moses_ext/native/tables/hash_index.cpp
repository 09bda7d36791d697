#include "tables/hash_index.hpp"

namespace tartib::tables {
namespace {

constexpr size_t kSortBytes = 32 << 20;
constexpr unsigned kSerialBytes = 5;

}  // namespace

HashIndexWriter::HashIndexWriter(const std::string& scratch) : sorter_(kSortBytes, 1, scratch) {}

void HashIndexWriter::add(uint64_t hash, uint64_t value) {
  record_.clear();
  put_fixed(record_, index_key(hash), 8);
  put_fixed(record_, size_++, kSerialBytes);
  put_varint(record_, value);
  sorter_.add(record_);
}

void HashIndexWriter::write(BinaryWriter& writer) {
  const uint64_t buckets = size_ + size_ / 5 + 1;
  writer.write_section<uint64_t>({&buckets, 1});

  uint64_t written = 0;
  const auto put = [&](const IndexSlot& slot) {
    writer.append(&slot, sizeof slot);
    ++written;
  };
  const SortedRecords records = sorter_.finish();
  for (SortedReader reader = records.read(); reader.next();) {
    std::string_view record = reader.record();
    const uint64_t key = take_fixed(record, 8);
    record.remove_prefix(kSerialBytes);
    while (written < bucket_of(key, buckets)) put({});
    put({key, take_varint(record)});
  }
  const uint64_t end = std::max(written, buckets) + HashIndex::kWindow;
  while (written < end) put({});
  writer.end_section();
}

}  // namespace tartib::tables
