#include "sorting/runs.hpp"

#include <algorithm>
#include <cstring>

#include "sorting/record.hpp"

namespace tartib {

void RunWriter::add(std::string_view record, uint64_t count) {
  if (block_.empty()) {
    run_.push_back({std::string(record), 0, 0});
    previous_.clear();
  }
  const size_t shared =
      std::mismatch(record.begin(), record.end(), previous_.begin(), previous_.end()).first - record.begin();
  put_varint(block_, shared);
  put_varint(block_, record.size() - shared);
  block_ += record.substr(shared);
  put_varint(block_, count);
  previous_ = record;
  if (block_.size() >= block_bytes_) write_block();
}

Run RunWriter::finish() {
  if (!block_.empty()) write_block();
  return std::move(run_);
}

void RunWriter::write_block() {
  const std::lock_guard lock(file_.appending);
  run_.back().offset = file_.file.size();
  run_.back().size = block_.size();
  file_.file.append(block_.data(), block_.size());
  block_.clear();
}

SortedReader::SortedReader(const ScratchFile& file, Span<Run> runs, const RecordRange& range)
    : file_(&file), to_(range.to) {
  for (const Run& run : runs) {
    const RunBlock *begin = run.data(), *end = begin + run.size();
    const RunBlock* after =
        std::partition_point(begin, end, [&](const RunBlock& block) { return block.first <= range.from; });
    Cursor cursor{after == begin ? begin : after - 1, end};
    bool found = advance(cursor);
    while (found && cursor.record() < range.from) found = advance(cursor);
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
    if (!advance(least)) {
      heap_[0] = heap_.back();
      heap_.pop_back();
    }
    sift_down(0);
  } while (!heap_.empty() && cursors_[heap_[0]].record() == record_);
  return true;
}

bool SortedReader::advance(Cursor& cursor) const {
  if (cursor.position == cursor.block.size()) {
    if (cursor.next_block == cursor.end) return false;
    cursor.block.resize(cursor.next_block->size);
    file_->read(cursor.next_block++->offset, cursor.block.data(), cursor.block.size());
    cursor.position = 0;
  }
  const char* position = cursor.block.data() + cursor.position;
  const size_t shared = take_varint(position), added = take_varint(position);
  cursor.size = shared + added;
  if (cursor.buffer.size() < cursor.size) cursor.buffer.resize(cursor.size);
  std::memcpy(cursor.buffer.data() + shared, position, added);
  position += added;
  cursor.count = take_varint(position);
  cursor.position = position - cursor.block.data();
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
