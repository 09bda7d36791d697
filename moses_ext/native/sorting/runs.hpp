// Sorted runs of counted records in files, and reading several of them as one.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/files.hpp"
#include "base/span.hpp"
#include "sorting/record.hpp"

namespace tartib {

// A block can be decoded alone. Each record is stored as what it adds to a prefix of the one before.
// A page lists consecutive blocks. Only the list of pages is held in memory: a few ten-thousandths of the
// records' size.
struct RunExtent {
  std::string first;  // its first record
  uint64_t offset, size;
};
using RunExtents = std::vector<RunExtent>;

std::string encode_extents(const RunExtents& extents);
RunExtents read_extents(const InputFile& file, uint64_t offset, uint64_t size);

struct Run {
  std::shared_ptr<const InputFile> file;
  RunExtents pages;
};

class RunWriter {
 public:
  // Adds bytes to a file, and returns their offset.
  using Append = std::function<uint64_t(std::string_view)>;

  RunWriter(Append append, size_t block_bytes) : append_(std::move(append)), block_bytes_(block_bytes) {}

  // Records must come in strictly rising order.
  void add(std::string_view record, uint64_t count);
  // Returns the pages.
  RunExtents finish();

 private:
  void write_block();
  void write_page();

  Append append_;
  size_t block_bytes_;
  RunExtents pages_, blocks_;
  ByteBuffer block_, previous_;
};

// The blocks of a run, in order, from the one that would hold `from`. The run must outlive this.
class RunBlocks {
 public:
  RunBlocks(const Run& run, std::string_view from);

  bool done() const { return block_ == blocks_.size(); }
  const RunExtent& current() const { return blocks_[block_]; }
  void read(std::string& bytes) const;
  void advance();

 private:
  void read_page();

  const Run* run_;
  size_t page_, block_ = 0;
  RunExtents blocks_;
};

// The records from `from` up to but not including `to`. An empty `to` means no end.
struct RecordRange {
  std::string from, to;
};

// Yields each distinct record of some runs once, in order, with the sum of its counts.
class SortedReader {
 public:
  SortedReader(Span<Run> runs, const RecordRange& range);

  // Moves to the next record (the first, on the first call), or returns false at the end.
  bool next();
  // Valid until the next call of next().
  std::string_view record() const { return record_; }
  uint64_t count() const { return count_; }

 private:
  struct Cursor {
    RunBlocks unread;
    std::string block{}, buffer{};  // the record is the first `size` bytes of `buffer`
    size_t position = 0, size = 0;
    uint64_t count = 0;
    std::string_view record() const { return {buffer.data(), size}; }
    bool advance();
  };

  void sift_down(size_t slot);

  std::string to_;
  std::vector<Cursor> cursors_;
  std::vector<uint32_t> heap_;  // of unfinished cursors, the one at the least record first
  std::string record_;
  uint64_t count_ = 0;
};

}  // namespace tartib
