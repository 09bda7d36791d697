// An array that may not fit in memory.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "base/binary.hpp"

namespace tartib {

// It is appended to, then finished and read through the page cache.
template <class T>
class DiskArray {
 public:
  explicit DiskArray(const std::string& scratch) : file_(std::make_unique<ScratchFile>(scratch)) {}
  // The next section, already finished.
  explicit DiskArray(BinaryReader& saved) : mapped_(saved.mapping()), view_(saved.map_section<T>()) {}

  void push_back(const T& value) {
    buffer_.push_back(value);
    if (buffer_.size() * sizeof(T) >= kWindow) flush();
  }
  size_t size() const { return file_ ? file_->size() / sizeof(T) + buffer_.size() : view_.size(); }

  // Makes the elements so far readable.
  void map() {
    flush();
    mapped_ = std::make_shared<MappedFile>(file_->map());
    view_ = {reinterpret_cast<const T*>(mapped_->bytes().data()), size()};
  }
  void finish() {
    map();
    buffer_.shrink_to_fit();
    file_.reset();
  }

  // The rest are valid after map() or finish().

  // For scattered look-ups. The pages that they touch stay resident until the system wants them.
  Span<T> view() const { return view_; }
  const T& operator[](size_t i) const { return view_[i]; }

  // For passes from front to back, which leave only a few megabytes resident behind them.
  Span<T> scan(size_t start, size_t size) const {
    const size_t from = reinterpret_cast<const char*>(view_.data() + start) - mapped_->bytes().data();
    if (const size_t window = (from + size * sizeof(T)) / kWindow; window > from / kWindow && window > 1) {
      const size_t windows = std::min(window - 1, kWindowsReleased);
      mapped_->release((window - 1 - windows) * kWindow, windows * kWindow);
    }
    return view_.subspan(start, size);
  }

  // Calls visit(Span<T>) for all the elements, a part at a time.
  template <class Visit>
  void for_each_part(Visit&& visit) const {
    for (size_t start = 0; start < size(); start += kWindow / sizeof(T)) {
      visit(scan(start, std::min(size() - start, kWindow / sizeof(T))));
    }
  }

  void save(BinaryWriter& writer) const {
    for_each_part([&](Span<T> part) { writer.append(part.data(), part.size() * sizeof(T)); });
    writer.end_section();
  }

 private:
  static constexpr size_t kWindow = 1 << 20;  // bytes
  // More than the one just left, as a pass may skip the elements at a window's edge.
  static constexpr size_t kWindowsReleased = 8;

  void flush() {
    file_->append(buffer_.data(), buffer_.size() * sizeof(T));
    buffer_.clear();
  }

  std::unique_ptr<ScratchFile> file_;
  std::vector<T> buffer_;
  std::shared_ptr<const MappedFile> mapped_;
  Span<T> view_;
};

}  // namespace tartib
