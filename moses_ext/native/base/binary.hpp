// The container of binary models: a stamp, sections that can be mapped in place, and a table of contents.
// The table and a checksum come last, so a file can be written in one pass, and one that was cut short cannot
// be opened.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/span.hpp"

namespace tartib {

struct BinaryFormat {
  char name[28];
  uint32_t version;
};

struct Section {
  uint64_t offset, size;  // in bytes
};

class BinaryWriter {
 public:
  BinaryWriter(const BinaryFormat& format, std::function<void(std::string_view)> sink);

  // Adds to the open section.
  void append(const void* data, size_t size);
  void end_section();
  template <class T>
  void write_section(Span<T> values) {
    append(values.data(), values.size() * sizeof(T));
    end_section();
  }
  void finish();

 private:
  void flush();

  BinaryFormat format_;
  std::function<void(std::string_view)> sink_;
  std::string buffer_;
  uint64_t written_ = 0, section_start_ = 0, checksum_ = 0;
  std::vector<Section> sections_;
};

// Hands out the sections in the order they were written. Views live as long as the reader.
class BinaryReader {
 public:
  // Reads the whole file for its checksum, unless it is `trusted`: unchanged since it was last opened in
  // full.
  BinaryReader(const BinaryFormat& format, const std::string& path, bool trusted = false);

  // For checks that take a pass over a section. A checksum is no proof against a file that was made to
  // deceive, so each index must pass one of these, or be checked where it is used.
  template <class Test>
  void require(Test&& test) const {
    if (!trusted_ && !test()) throw damaged();
  }

  Section next_section();
  template <class T>
  Span<T> map_section() {
    const Section section = next_section();
    return {reinterpret_cast<const T*>(mapped_->bytes().data() + section.offset), section.size / sizeof(T)};
  }
  // A section that is one value.
  template <class T>
  T value_section() {
    const Span<T> values = map_section<T>();
    if (values.size() != 1) throw damaged();
    return values[0];
  }
  // Copies from a section. Unlike a mapping, this leaves no pages resident: it suits scattered look-ups.
  void read(const Section& section, uint64_t offset, void* data, size_t size) const;

  // Keeps the views alive after the reader.
  const std::shared_ptr<const MappedFile>& mapping() const { return mapped_; }

  Error damaged() const;

 private:
  InputFile file_;
  std::shared_ptr<const MappedFile> mapped_;
  std::vector<Section> sections_;
  size_t next_ = 0;
  bool trusted_;
};

}  // namespace tartib
