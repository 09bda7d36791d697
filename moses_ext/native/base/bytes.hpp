// Reading a mapped file that may be damaged: nothing outside it is touched.
#pragma once

#include <cstring>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/files.hpp"

namespace tartib {

// A stretch of a File, which must outlive it.
class Bytes {
 public:
  Bytes() = default;
  Bytes(std::string_view bytes, const std::string* name) : bytes_(bytes), name_(name) {}

  std::string_view view() const { return bytes_; }
  size_t size() const { return bytes_.size(); }
  const std::string& name() const { return *name_; }

  Error damaged() const {
    return input_error(*name_, 0, "damaged or cut short, or not of this format", "binarise it again");
  }
  void require(bool holds) const {
    if (!holds) throw damaged();
  }

  Bytes from(uint64_t offset) const {
    require(offset <= size());
    return {bytes_.substr(offset), name_};
  }
  // As an array, which need not be aligned.
  template <class T>
  T at(uint64_t index) const {
    require(index < size() / sizeof(T));
    T value;
    std::memcpy(&value, bytes_.data() + index * sizeof(T), sizeof(T));
    return value;
  }
  // A field of up to 56 bits. Each byte's lowest bit comes first.
  uint64_t bits(uint64_t first, unsigned count) const {
    require(count <= 56 && (first + count + 7) / 8 <= size());
    uint64_t word = 0;
    std::memcpy(&word, bytes_.data() + first / 8, (first % 8 + count + 7) / 8);
    return word >> (first % 8) & ((uint64_t{1} << count) - 1);
  }

  // These take from the front.
  template <class T>
  T take() {
    const T value = at<T>(0);
    bytes_.remove_prefix(sizeof(T));
    return value;
  }
  Bytes take(uint64_t count, size_t width) {
    require(count <= size() / width);
    const Bytes taken(bytes_.substr(0, count * width), name_);
    bytes_.remove_prefix(count * width);
    return taken;
  }
  // A `Count`, and then so many elements of that width.
  template <class Count>
  Bytes take_list(size_t width) {
    const Count count = take<Count>();
    return take(count, width);
  }

 private:
  std::string_view bytes_;
  const std::string* name_ = nullptr;
};

class File {
 public:
  explicit File(const std::string& path) : name_(path), mapped_(InputFile(path).map()) {}
  File(const File&) = delete;

  Bytes bytes() const { return {mapped_.bytes(), &name_}; }

 private:
  std::string name_;
  MappedFile mapped_;
};

// The first index below `count` of which `is_past` holds, or `count`. It must hold of all later ones too.
template <class Test>
uint64_t first_where(uint64_t count, Test&& is_past) {
  uint64_t low = 0;
  while (low < count) {
    const uint64_t middle = low + (count - low) / 2;
    if (is_past(middle)) {
      count = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

}  // namespace tartib
