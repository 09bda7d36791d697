#include "base/binary.hpp"

#include <algorithm>
#include <cstring>

#include "base/hash.hpp"
#include "base/interrupt.hpp"

namespace tartib {
namespace {

constexpr size_t kAlignment = 32;
// The checksum takes so many at a time, so this is part of the format.
constexpr size_t kBufferBytes = 1 << 20;

struct Footer {
  uint64_t checksum;  // of all that precedes, which ends in the sections' places and their number
  BinaryFormat format;
};

uint64_t extend_checksum(uint64_t checksum, std::string_view bytes) {
  return bytes.empty() ? checksum : hash_combine(checksum, hash_bytes(bytes));
}

uint64_t checksum_of(const InputFile& file, uint64_t size) {
  uint64_t checksum = 0;
  std::string buffer;
  for (uint64_t done = 0; done < size; done += buffer.size()) {
    check_interrupt();
    buffer.resize(std::min<uint64_t>(size - done, kBufferBytes));
    file.read(done, buffer.data(), buffer.size());
    checksum = extend_checksum(checksum, buffer);
  }
  return checksum;
}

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
    if (buffer_.size() == kBufferBytes) flush();
  }
}

void BinaryWriter::flush() {
  checksum_ = extend_checksum(checksum_, buffer_);
  sink_(buffer_);
  buffer_.clear();
}

void BinaryWriter::end_section() {
  sections_.push_back({section_start_, written_ - section_start_});
  const char padding[kAlignment] = {};
  append(padding, -written_ % kAlignment);
  section_start_ = written_;
}

void BinaryWriter::finish() {
  append(sections_.data(), sections_.size() * sizeof(Section));
  const uint64_t count = sections_.size();
  append(&count, sizeof count);
  flush();
  const Footer footer{checksum_, format_};
  sink_({reinterpret_cast<const char*>(&footer), sizeof footer});
}

BinaryReader::BinaryReader(const BinaryFormat& format, const std::string& path, bool trusted)
    : file_(path), mapped_(std::make_shared<MappedFile>(file_.map())), trusted_(trusted) {
  BinaryFormat stamp;
  uint64_t count;
  Footer footer;
  if (file_.size() < sizeof stamp + sizeof count + sizeof footer) throw damaged();
  const uint64_t body = file_.size() - sizeof count - sizeof footer;
  file_.read(0, &stamp, sizeof stamp);
  file_.read(body, &count, sizeof count);
  file_.read(body + sizeof count, &footer, sizeof footer);
  if (std::memcmp(stamp.name, format.name, sizeof stamp.name) != 0) {
    throw input_error(path, 0, std::string("this is not a ") + format.name, "check the path");
  }
  if (stamp.version != format.version) {
    throw input_error(path, 0,
                      "has format version " + std::to_string(stamp.version) + ", and this release reads " +
                          std::to_string(format.version),
                      "use the release that wrote it, or make it again");
  }
  if (std::memcmp(&footer.format, &format, sizeof format) != 0 || count > body / sizeof(Section))
    throw damaged();
  require([&] { return checksum_of(file_, body + sizeof count) == footer.checksum; });
  sections_.resize(count);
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
