// Sorted runs of counted records in a scratch file, and reading several of them as one.
#pragma once

#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "base/files.hpp"

namespace tartib {

// A block can be decoded alone. Each record is stored as what it adds to a prefix of the one before.
struct RunBlock {
  std::string first;  // its first record
  uint64_t offset, size;
};
using Run = std::vector<RunBlock>;

// Any number of threads may write their runs to one file.
struct RunFile {
  explicit RunFile(const std::string& scratch) : file(scratch) {}
  ScratchFile file;
  std::mutex appending;
};

class RunWriter {
 public:
  RunWriter(RunFile& file, size_t block_bytes) : file_(file), block_bytes_(block_bytes) {}

  // Records must come in strictly rising order.
  void add(std::string_view record, uint64_t count);
  Run finish();

 private:
  void write_block();

  RunFile& file_;
  size_t block_bytes_;
  Run run_;
  std::string block_, previous_;
};

// The records from `from` up to but not including `to`. An empty `to` means no end.
struct RecordRange {
  std::string from, to;
};

// Yields each distinct record of some runs once, in order, with the sum of its counts.
class SortedReader {
 public:
  SortedReader(const ScratchFile& file, Span<Run> runs, const RecordRange& range);

  // Moves to the next record (the first, on the first call), or returns false at the end.
  bool next();
  // Valid until the next call of next().
  std::string_view record() const { return record_; }
  uint64_t count() const { return count_; }

 private:
  struct Cursor {
    const RunBlock *next_block, *end;
    std::string block{}, buffer{};  // the record is the first `size` bytes of `buffer`
    size_t position = 0, size = 0;
    uint64_t count = 0;
    std::string_view record() const { return {buffer.data(), size}; }
  };

  bool advance(Cursor& cursor) const;
  void sift_down(size_t slot);

  const ScratchFile* file_;
  std::string to_;
  std::vector<Cursor> cursors_;
  std::vector<uint32_t> heap_;  // of unfinished cursors, the one at the least record first
  std::string record_;
  uint64_t count_ = 0;
};

}  // namespace tartib
