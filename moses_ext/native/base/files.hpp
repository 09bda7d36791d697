// Binary files: read-only mappings, and scratch space for data that may not fit in memory.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/span.hpp"

namespace tartib {

class MappedFile {
 public:
  MappedFile() = default;
  explicit MappedFile(const std::string& path);
  MappedFile(int descriptor, size_t size, const std::string& name);
  MappedFile(MappedFile&& other) noexcept { *this = std::move(other); }
  MappedFile& operator=(MappedFile&& other) noexcept;
  ~MappedFile();

  std::string_view bytes() const { return {data_, size_}; }

 private:
  char* data_ = nullptr;
  size_t size_ = 0;
};

// A file in `folder` that has no name, so that not even a kill leaves it behind.
class ScratchFile {
 public:
  explicit ScratchFile(std::string folder);
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  // Neither call is buffered. Any number of threads may read at once.
  void append(const void* data, size_t size);
  void read(uint64_t offset, void* data, size_t size) const;
  uint64_t size() const { return size_; }
  MappedFile map() const { return MappedFile(descriptor_, size_, folder_); }

 private:
  std::string folder_;
  int descriptor_;
  uint64_t size_ = 0;
};

// An array that is appended to, then finished and read through the page cache.
template <class T>
class DiskArray {
 public:
  explicit DiskArray(const std::string& scratch) : file_(scratch) {}

  void push_back(const T& value) {
    buffer_.push_back(value);
    if (buffer_.size() * sizeof(T) >= kBufferBytes) flush();
  }
  size_t size() const { return file_.size() / sizeof(T) + buffer_.size(); }

  void finish() {
    flush();
    buffer_.shrink_to_fit();
    mapped_ = file_.map();
  }
  // Valid after finish().
  Span<T> view() const { return {reinterpret_cast<const T*>(mapped_.bytes().data()), size()}; }
  const T& operator[](size_t i) const { return view()[i]; }

 private:
  static constexpr size_t kBufferBytes = 1 << 20;

  void flush() {
    file_.append(buffer_.data(), buffer_.size() * sizeof(T));
    buffer_.clear();
  }

  ScratchFile file_;
  std::vector<T> buffer_;
  MappedFile mapped_;
};

}  // namespace tartib
