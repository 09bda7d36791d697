// Sorts and counts more records than fit in memory.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "sorting/batch.hpp"
#include "sorting/record.hpp"
#include "sorting/runs.hpp"

namespace tartib {

// A multiset of byte strings of any length: add, finish, then read in memcmp order as often as needed.
// Write a record's key first (see record.hpp) and whatever it carries after that. What is read does not
// depend on the memory, the threads or the order of adding.
//
// Sorted records always go to a file in `scratch`, which stays in the page cache if there is room. So a
// finished sorter holds next to no memory, and the one it is read into can have the whole budget.
class Sorter {
 public:
  Sorter(size_t memory, unsigned threads, std::string scratch);

  // Threads may add at once, each under its own number below `threads`. Sorting uses all of them either way.
  void add(std::string_view record, uint64_t count = 1, unsigned thread = 0) {
    RecordBatch& batch = lanes_[thread].batch;
    batch.add(record, count);
    if (batch.memory() >= batch_bytes_) submit(batch);
  }
  void finish();

  // Readers are independent, so threads can each read a range. The sorter must outlive them.
  SortedReader read(const RecordRange& range = {}) const { return {file_->file, runs_, range}; }

  // Consecutive ranges that cover all records, each cheap to read and small enough to hold. `group` gives
  // a record's key, a prefix of it, and records that begin with the same key stay in one range.
  // Where the cuts fall does depend on memory and threads.
  std::vector<RecordRange> split(const std::function<std::string_view(std::string_view)>& group) const;

 private:
  struct alignas(64) Lane {
    RecordBatch batch;
  };

  void submit(RecordBatch& batch);
  void spill();
  void merge_runs();

  size_t memory_, batch_bytes_, block_bytes_;
  unsigned threads_;
  std::string scratch_;
  std::vector<Lane> lanes_;
  std::mutex submitting_;
  std::vector<RecordBatch> batches_;
  size_t held_ = 0;
  std::unique_ptr<RunFile> file_;
  std::vector<Run> runs_;
};

}  // namespace tartib
