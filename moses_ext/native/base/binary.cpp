#include "base/binary.hpp"

#include <algorithm>
#include <cstring>

namespace tartib {
namespace {

constexpr size_t kAlignment = 32;
constexpr size_t kBufferBytes = 1 << 20;

struct Footer {
  uint64_t section_count;
  BinaryFormat format;
};

}  // namespace

BinaryWriter::BinaryWriter(const BinaryFormat& format, std::function<void(std::string_view)> sink)
    : format_(format), sink_(std::move(sink)) {
  append(&format, sizeof format);
  section_start_ = written_;
}

void BinaryWriter::append(const void* data, size_t size) {
  written_ += size;
  for (std::string_view rest(static_cast<const char*>(data), size); !rest.empty();) {
    const size_t part = std::min(rest.size(), kBufferBytes - buffer_.size());
    buffer_ += rest.substr(0, part);
    rest.remove_prefix(part);
    if (buffer_.size() == kBufferBytes) {
      sink_(buffer_);
      buffer_.clear();
    }
  }
}

void BinaryWriter::end_section() {
  sections_.push_back({section_start_, written_ - section_start_});
  const char padding[kAlignment] = {};
  append(padding, -written_ % kAlignment);
  section_start_ = written_;
}

void BinaryWriter::finish() {
  append(sections_.data(), sections_.size() * sizeof(Section));
  const Footer footer{sections_.size(), format_};
  append(&footer, sizeof footer);
  sink_(buffer_);
}

BinaryReader::BinaryReader(const BinaryFormat& format, const std::string& path)
    : file_(path), mapped_(std::make_shared<MappedFile>(file_.map())) {
  BinaryFormat stamp;
  Footer footer;
  if (file_.size() < sizeof stamp + sizeof footer) throw damaged();
  const uint64_t body = file_.size() - sizeof footer;
  file_.read(0, &stamp, sizeof stamp);
  file_.read(body, &footer, sizeof footer);
  if (std::memcmp(stamp.name, format.name, sizeof stamp.name) != 0) {
    throw input_error(path, 0, std::string("this is not a ") + format.name, "check the path");
  }
  if (stamp.version != format.version) {
    throw input_error(path, 0,
                      "has format version " + std::to_string(stamp.version) + ", and this release reads " +
                          std::to_string(format.version),
                      "use the release that wrote it, or make it again");
  }
  if (std::memcmp(&footer.format, &format, sizeof format) != 0 ||
      footer.section_count > body / sizeof(Section)) {
    throw damaged();
  }
  sections_.resize(footer.section_count);
  const size_t contents_size = sections_.size() * sizeof(Section);
  file_.read(body - contents_size, sections_.data(), contents_size);
  for (const Section& section : sections_) {
    if (section.offset % kAlignment || section.offset > body || section.size > body - section.offset) {
      throw damaged();
    }
  }
}

Section BinaryReader::next_section() {
  if (next_ == sections_.size()) throw damaged();
  return sections_[next_++];
}

void BinaryReader::read(const Section& section, uint64_t offset, void* data, size_t size) const {
  if (offset > section.size || size > section.size - offset) throw damaged();
  file_.read(section.offset + offset, data, size);
}

Error BinaryReader::damaged() const {
  return input_error(file_.name(), 0, "damaged or cut short", "copy or make the file again");
}

}  // namespace tartib
