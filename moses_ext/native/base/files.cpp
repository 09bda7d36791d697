#include "base/files.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/error.hpp"

namespace tartib {
namespace {

Error system_error(const std::string& name, const std::string& action, const std::string& remedy) {
  return input_error(name, 0, "cannot " + action + " (" + std::strerror(errno) + ")", remedy);
}

}  // namespace

MappedFile::MappedFile(const std::string& path) {
  const struct Descriptor {
    int value;
    ~Descriptor() { close(value); }
  } descriptor{open(path.c_str(), O_RDONLY | O_CLOEXEC)};
  struct stat status;
  if (descriptor.value < 0 || fstat(descriptor.value, &status) != 0) {
    throw system_error(path, "open the file", "check the path");
  }
  *this = MappedFile(descriptor.value, status.st_size, path);
}

MappedFile::MappedFile(int descriptor, size_t size, const std::string& name) {
  if (size == 0) return;
  void* data = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor, 0);
  if (data == MAP_FAILED) throw system_error(name, "map it into memory", "use a file on a local disk");
  data_ = static_cast<char*>(data);
  size_ = size;
}

MappedFile& MappedFile::operator=(MappedFile&& other) noexcept {
  std::swap(data_, other.data_);
  std::swap(size_, other.size_);
  return *this;
}

MappedFile::~MappedFile() {
  if (data_) munmap(data_, size_);
}

ScratchFile::ScratchFile(std::string folder) : folder_(std::move(folder)) {
  std::string path = folder_ + "/.scratch-XXXXXX";
  descriptor_ = mkstemp(path.data());
  if (descriptor_ < 0) throw system_error(folder_, "make a scratch file", "use a folder you may write to");
  unlink(path.c_str());
}

ScratchFile::~ScratchFile() { close(descriptor_); }

void ScratchFile::append(const void* data, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t written = write(descriptor_, static_cast<const char*>(data) + done, size - done);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) throw system_error(folder_, "write a scratch file", "free some disk space");
    done += written;
  }
  size_ += size;
}

void ScratchFile::read(uint64_t offset, void* data, size_t size) const {
  for (size_t done = 0; done < size;) {
    const ssize_t got = pread(descriptor_, static_cast<char*>(data) + done, size - done, offset + done);
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) throw system_error(folder_, "read a scratch file back", "check the disk");
    done += got;
  }
}

}  // namespace tartib
