// Binary files: read-only mappings, and scratch space for data that may not fit in memory.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tartib {

class MappedFile {
 public:
  MappedFile() = default;
  MappedFile(int descriptor, size_t size, const std::string& name);
  MappedFile(MappedFile&& other) noexcept { *this = std::move(other); }
  MappedFile& operator=(MappedFile&& other) noexcept;
  ~MappedFile();

  std::string_view bytes() const { return {data_, size_}; }
  // Takes pages out of this process' memory. They come back if they are read again. `offset` is that of a
  // page.
  void release(size_t offset, size_t size) const;

 private:
  char* data_ = nullptr;
  size_t size_ = 0;
};

class InputFile {
 public:
  explicit InputFile(const std::string& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  const std::string& name() const { return name_; }
  uint64_t size() const { return size_; }
  // Not buffered. Any number of threads may read at once.
  void read(uint64_t offset, void* data, size_t size) const;
  // The mapping may outlive the file.
  MappedFile map() const { return MappedFile(descriptor_, size_, name_); }

 protected:
  InputFile(std::string name, int descriptor) : name_(std::move(name)), descriptor_(descriptor) {}

  std::string name_;
  int descriptor_;
  uint64_t size_ = 0;
};

// A file in `folder` that has no name, so that not even a kill leaves it behind.
class ScratchFile : public InputFile {
 public:
  explicit ScratchFile(const std::string& folder);

  // Not buffered.
  void append(const void* data, size_t size);
};

}  // namespace tartib
