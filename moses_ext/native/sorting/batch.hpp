// Unsorted records in memory, and the radix sort that turns them into a run.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "base/span.hpp"
#include "sorting/record.hpp"
#include "sorting/runs.hpp"

namespace tartib {

struct RecordBatch {
  static constexpr size_t kSortBytesPerRecord = 16;

  std::string bytes;  // for each record: its size, the record, its count
  size_t records = 0;

  // What holding and sorting the batch takes.
  size_t memory() const { return bytes.size() + records * kSortBytesPerRecord; }
};

class BatchWriter {
 public:
  void add(std::string_view record, uint64_t count) {
    char* end = bytes_.room(record.size() + 2 * kLongestVarint);
    put_varint(end, record.size());
    end += record.copy(end, record.size());
    put_varint(end, count);
    bytes_.extend_to(end);
    ++records_;
  }
  size_t memory() const { return bytes_.view().size() + records_ * RecordBatch::kSortBytesPerRecord; }
  // The batch has no spare capacity. The writer begins another.
  RecordBatch take() {
    RecordBatch batch{std::string(bytes_.view()), std::exchange(records_, 0)};
    bytes_.clear();
    return batch;
  }

 private:
  ByteBuffer bytes_;
  size_t records_ = 0;
};

// Writes each distinct record of `batches` to `run`, in order, with the sum of its counts.
void sort_batches(Span<RecordBatch> batches, RunWriter& run);

}  // namespace tartib
