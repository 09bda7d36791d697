// A view of consecutive elements: the part of C++20's std::span that Tartib needs.
#pragma once

#include <cstddef>
#include <vector>

namespace tartib {

template <class T>
class Span {
 public:
  Span() = default;
  Span(const T* data, size_t size) : data_(data), size_(size) {}
  Span(const std::vector<T>& vector) : Span(vector.data(), vector.size()) {}

  const T* data() const { return data_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T& operator[](size_t i) const { return data_[i]; }
  Span subspan(size_t start, size_t size) const { return {data_ + start, size}; }

 private:
  const T* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace tartib
