#include "sorting/runs.hpp"

#include <algorithm>
#include <cstring>

#include "base/interrupt.hpp"

namespace tartib {
namespace {

constexpr size_t kBlocksPerPage = 32;

// The index of the last extent that begins at or before `record`, or else 0.
size_t extent_of(const RunExtents& extents, std::string_view record) {
  const auto after = std::partition_point(extents.begin(), extents.end(),
                                          [&](const RunExtent& extent) { return extent.first <= record; });
  return std::max<size_t>(after - extents.begin(), 1) - 1;
}

}  // namespace

std::string encode_extents(const RunExtents& extents) {
  std::string bytes;
  for (const RunExtent& extent : extents) {
    put_field(bytes, extent.first);
    put_varint(bytes, extent.offset);
    put_varint(bytes, extent.size);
  }
  return bytes;
}

RunExtents read_extents(const InputFile& file, uint64_t offset, uint64_t size) {
  std::string bytes(size, '\0');
  file.read(offset, bytes.data(), size);
  RunExtents extents;
  for (std::string_view rest = bytes; !rest.empty();) {
    extents.push_back({std::string(take_field(rest)), take_varint(rest), take_varint(rest)});
  }
  return extents;
}

void RunWriter::add(std::string_view record, uint64_t count) {
  if (block_.view().empty()) {
    blocks_.push_back({std::string(record), 0, 0});
    previous_.clear();
  }
  const std::string_view last = previous_.view();
  const size_t shared =
      std::mismatch(record.begin(), record.end(), last.begin(), last.end()).first - record.begin();
  char* end = block_.room(record.size() + 3 * kLongestVarint);
  put_varint(end, shared);
  put_varint(end, record.size() - shared);
  end += record.copy(end, record.size(), shared);
  put_varint(end, count);
  block_.extend_to(end);
  previous_.clear();
  char* copy = previous_.room(record.size());
  previous_.extend_to(copy + record.copy(copy, record.size()));
  if (block_.view().size() >= block_bytes_) write_block();
}

RunExtents RunWriter::finish() {
  if (!block_.view().empty()) write_block();
  if (!blocks_.empty()) write_page();
  return std::move(pages_);
}

void RunWriter::write_block() {
  check_interrupt();
  blocks_.back().offset = append_(block_.view());
  blocks_.back().size = block_.view().size();
  block_.clear();
  if (blocks_.size() == kBlocksPerPage) write_page();
}

void RunWriter::write_page() {
  const std::string page = encode_extents(blocks_);
  pages_.push_back({blocks_[0].first, append_(page), page.size()});
  blocks_.clear();
}

RunBlocks::RunBlocks(const Run& run, std::string_view from) : run_(&run), page_(extent_of(run.pages, from)) {
  read_page();
  block_ = extent_of(blocks_, from);
}

void RunBlocks::read(std::string& bytes) const {
  bytes.resize(current().size);
  run_->file->read(current().offset, bytes.data(), bytes.size());
}

void RunBlocks::advance() {
  if (++block_ == blocks_.size()) read_page();
}

void RunBlocks::read_page() {
  if (page_ == run_->pages.size()) return;
  const RunExtent& page = run_->pages[page_++];
  blocks_ = read_extents(*run_->file, page.offset, page.size);
  block_ = 0;
}

SortedReader::SortedReader(Span<Run> runs, const RecordRange& range) : to_(range.to) {
  for (const Run& run : runs) {
    Cursor cursor{RunBlocks(run, range.from)};
    bool found = cursor.advance();
    while (found && cursor.record() < range.from) found = cursor.advance();
    if (!found) continue;
    heap_.push_back(cursors_.size());
    cursors_.push_back(std::move(cursor));
  }
  for (size_t slot = heap_.size() / 2; slot-- > 0;) sift_down(slot);
}

bool SortedReader::next() {
  if (heap_.empty() || (!to_.empty() && cursors_[heap_[0]].record() >= to_)) return false;
  record_ = cursors_[heap_[0]].record();
  count_ = 0;
  do {
    Cursor& least = cursors_[heap_[0]];
    count_ += least.count;
    if (!least.advance()) {
      heap_[0] = heap_.back();
      heap_.pop_back();
    }
    sift_down(0);
  } while (!heap_.empty() && cursors_[heap_[0]].record() == record_);
  return true;
}

bool SortedReader::Cursor::advance() {
  if (position == block.size()) {
    if (unread.done()) return false;
    unread.read(block);
    unread.advance();
    position = 0;
  }
  const char* next = block.data() + position;
  const size_t shared = take_varint(next), added = take_varint(next);
  size = shared + added;
  if (buffer.size() < size) buffer.resize(size);
  std::memcpy(buffer.data() + shared, next, added);
  next += added;
  count = take_varint(next);
  position = next - block.data();
  return true;
}

void SortedReader::sift_down(size_t slot) {
  const auto less = [&](size_t a, size_t b) {
    return cursors_[heap_[a]].record() < cursors_[heap_[b]].record();
  };
  for (size_t child; (child = 2 * slot + 1) < heap_.size(); slot = child) {
    if (child + 1 < heap_.size() && less(child + 1, child)) ++child;
    if (!less(child, slot)) return;
    std::swap(heap_[slot], heap_[child]);
  }
}

}  // namespace tartib
