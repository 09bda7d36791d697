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

int open_nameless(const std::string& folder) {
  std::string path = folder + "/.scratch-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) throw system_error(folder, "make a scratch file", "use a folder you may write to");
  unlink(path.c_str());
  return descriptor;
}

}  // namespace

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

void MappedFile::release(size_t offset, size_t size) const { madvise(data_ + offset, size, MADV_DONTNEED); }

InputFile::InputFile(const std::string& path) : InputFile(path, open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  struct stat status;
  if (descriptor_ < 0 || fstat(descriptor_, &status) != 0) {
    throw system_error(path, "open the file", "check the path");
  }
  size_ = status.st_size;
}

InputFile::~InputFile() { close(descriptor_); }

void InputFile::read(uint64_t offset, void* data, size_t size) const {
  for (size_t done = 0; done < size;) {
    const ssize_t got = pread(descriptor_, static_cast<char*>(data) + done, size - done, offset + done);
    if (got < 0 && errno == EINTR) continue;
    if (got == 0) errno = EIO;
    if (got <= 0) throw system_error(name_, "be read", "check the disk");
    done += got;
  }
}

ScratchFile::ScratchFile(const std::string& folder) : InputFile(folder, open_nameless(folder)) {}

void ScratchFile::append(const void* data, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t written = write(descriptor_, static_cast<const char*>(data) + done, size - done);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) throw system_error(name_, "write a scratch file", "free some disk space");
    done += written;
  }
  size_ += size;
}

}  // namespace tartib
