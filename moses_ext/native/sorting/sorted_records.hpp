// What a sorter leaves: counted records on disk, to be read in memcmp order as often as needed.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "sorting/runs.hpp"

namespace tartib {

// It holds next to no memory, so the sorter that it is read into can have the whole budget.
class SortedRecords {
 public:
  SortedRecords() = default;
  SortedRecords(std::vector<Run> runs, size_t block_bytes)
      : runs_(std::move(runs)), block_bytes_(block_bytes) {}

  // As one run, for another process of the same job.
  void save(const std::function<void(std::string_view)>& sink) const;
  static SortedRecords load(const std::string& path);
  // The union. The counts of equal records add up.
  static SortedRecords join(Span<const SortedRecords*> parts);

  // Readers are independent, so threads can each read a range. The records must outlive them.
  SortedReader read(const RecordRange& range = {}) const { return {runs_, range}; }

  // Consecutive ranges that cover all records, each cheap to read and small enough to hold. `group` gives
  // a record's key, a prefix of it, and records that begin with the same key stay in one range.
  // Where the cuts fall does depend on memory and threads.
  std::vector<RecordRange> split(const std::function<std::string_view(std::string_view)>& group) const;

 private:
  std::vector<Run> runs_;
  size_t block_bytes_ = 0;
};

}  // namespace tartib
