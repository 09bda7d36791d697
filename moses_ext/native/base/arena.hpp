// A bump allocator for the many small objects of one search, all freed at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

#include "base/span.hpp"

namespace tartib {

class Arena {
 public:
  // The elements are not initialised.
  template <class T>
  T* allocate(size_t count = 1) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= kAlignment);
    const size_t size = (count * sizeof(T) + kAlignment - 1) / kAlignment * kAlignment;
    if (size > static_cast<size_t>(end_ - next_)) open_block(size);
    next_ += size;
    return reinterpret_cast<T*>(next_ - size);
  }
  template <class T>
  T* make(const T& value) {
    return new (allocate<T>()) T(value);
  }
  template <class T>
  Span<T> copy(Span<T> values) {
    T* first = allocate<T>(values.size());
    std::uninitialized_copy(values.begin(), values.end(), first);
    return {first, values.size()};
  }

  size_t bytes_in_use() const { return blocks_in_use_ * kBlockBytes; }
  // Frees every object, and keeps the memory for the next ones.
  void reset() {
    blocks_in_use_ = 0;
    next_ = end_ = nullptr;
  }

 private:
  static constexpr size_t kAlignment = 8, kBlockBytes = 256 << 10;

  struct Block {
    std::unique_ptr<std::byte[]> data;
    size_t size = 0;
  };

  void open_block(size_t needed) {
    if (blocks_in_use_ == blocks_.size()) blocks_.emplace_back();
    Block& block = blocks_[blocks_in_use_++];
    if (block.size < needed) {
      const size_t size = std::max(needed, kBlockBytes);
      block = {std::unique_ptr<std::byte[]>(new std::byte[size]), size};
    }
    next_ = block.data.get();
    end_ = next_ + block.size;
  }

  std::vector<Block> blocks_;
  size_t blocks_in_use_ = 0;
  std::byte *next_ = nullptr, *end_ = nullptr;
};

}  // namespace tartib
