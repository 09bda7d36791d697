// Sorts and counts more records than fit in memory.
#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "sorting/batch.hpp"
#include "sorting/record.hpp"
#include "sorting/sorted_records.hpp"

namespace tartib {

// A multiset of byte strings of any length. Write a record's key first (see record.hpp) and whatever it
// carries after that. The result does not depend on the memory, the threads or the order of adding.
//
// Sorted records always go to a file in `scratch`, which stays in the page cache if there is room.
class Sorter {
 public:
  Sorter(size_t memory, unsigned threads, std::string scratch);

  // Threads may add at once, each under its own number below `threads`. Sorting uses all of them either way.
  void add(std::string_view record, uint64_t count = 1, unsigned thread = 0) {
    BatchWriter& batch = lanes_[thread].batch;
    batch.add(record, count);
    if (batch.memory() >= batch_bytes_) submit(batch.take());
  }
  // Call it once, at the end.
  SortedRecords finish();

 private:
  struct alignas(64) Lane {
    BatchWriter batch;
  };

  void submit(RecordBatch batch);
  void spill();
  void merge_runs();
  Run write_run(const std::function<void(RunWriter&)>& fill);

  size_t memory_, batch_bytes_, block_bytes_;
  unsigned threads_;
  std::string scratch_;
  std::vector<Lane> lanes_;
  std::timed_mutex submitting_;
  std::mutex appending_;
  std::vector<RecordBatch> batches_;
  size_t held_ = 0;
  std::shared_ptr<ScratchFile> file_;
  std::vector<Run> runs_;
};

}  // namespace tartib
