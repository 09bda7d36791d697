// Unsorted records in memory, and the radix sort that turns them into a run.
#pragma once

#include <string>
#include <string_view>

#include "base/span.hpp"
#include "sorting/record.hpp"
#include "sorting/runs.hpp"

namespace tartib {

struct RecordBatch {
  static constexpr size_t kSortBytesPerRecord = 16;

  std::string bytes;  // for each record: its size, the record, its count
  size_t records = 0;

  void add(std::string_view record, uint64_t count) {
    put_varint(bytes, record.size());
    bytes += record;
    put_varint(bytes, count);
    ++records;
  }
  // What holding and sorting the batch takes.
  size_t memory() const { return bytes.size() + records * kSortBytesPerRecord; }
};

// Writes each distinct record of `batches` to `run`, in order, with the sum of its counts.
void sort_batches(Span<RecordBatch> batches, RunWriter& run);

}  // namespace tartib
