// Native code opens no text file: it reads blocks from Python's TextFile, and writes to a Python stream.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "base/error.hpp"

namespace tartib {

// Takes bytes to write, best in blocks of a megabyte or so. Any one thread at a time may call it.
using Sink = std::function<void(std::string_view)>;

class LineReader {
 public:
  // Replaces its argument by the next block of whole lines, or returns false at the end.
  using Blocks = std::function<bool(std::string&)>;

  LineReader(std::string name, Blocks blocks) : name_(std::move(name)), blocks_(std::move(blocks)) {}

  // The line has no end mark, and is valid until the next call.
  bool next(std::string_view& line) {
    if (position_ == block_.size()) {
      if (!blocks_(block_)) return false;
      position_ = 0;
    }
    const size_t end = block_.find('\n', position_);
    line = std::string_view(block_).substr(position_, end - position_);
    position_ = end + 1;
    ++number_;
    return true;
  }

  const std::string& name() const { return name_; }
  // Of the line last read, counted from 1.
  uint64_t number() const { return number_; }
  Error error(const std::string& problem, const std::string& remedy) const {
    return input_error(name_, number_, problem, remedy);
  }

 private:
  std::string name_;
  Blocks blocks_;
  std::string block_;
  size_t position_ = 0;
  uint64_t number_ = 0;
};

}  // namespace tartib
