// Inputs in the forms that the parsers take.
#include <cstring>
#include <fstream>
#include <utility>

#include "targets.hpp"
#include "text/utf8.hpp"

namespace tartib::fuzz {
namespace {

constexpr std::string_view kMark = "\xFE<>\xFD";

}  // namespace

const std::string& scratch() {
  static const std::string folder = std::getenv("TMPDIR");
  return folder;
}

LineReader lines_of(std::string_view text) {
  if (!is_utf8(text) || text.find('\0') != text.npos) throw Error("not text");
  std::string whole(text);
  if (!whole.empty() && whole.back() != '\n') whole += '\n';
  return LineReader("input", [whole](std::string& block) mutable {
    if (whole.empty()) return false;
    block = std::exchange(whole, "");
    return true;
  });
}

std::string bytes_of(const std::function<void(const Sink&)>& write) {
  std::string bytes;
  write([&](std::string_view part) { bytes += part; });
  return bytes;
}

std::string file_of(std::string_view bytes, const std::string& name) {
  const std::string path = scratch() + "/" + name;
  std::remove(path.c_str());
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

Target binary_target(const std::string& binary, std::function<void(const std::string&)> open) {
  BinaryFormat format;
  std::memcpy(&format, binary.data(), sizeof format);
  std::string seed;
  try {
    for (BinaryReader file(format, file_of(binary));;) {
      const Span<char> section = file.map_section<char>();
      seed.append(section.data(), section.size()).append(kMark);
    }
  } catch (const Error&) {  // there are no more
  }
  return {seed, [format, open](std::string_view input) {
            open(file_of(bytes_of([&](const Sink& sink) {
              BinaryWriter file(format, sink);
              for (size_t end; (end = input.find(kMark)) != input.npos;
                   input.remove_prefix(end + kMark.size())) {
                file.write_section<char>({input.data(), end});
              }
              file.finish();
            })));
          }};
}

}  // namespace tartib::fuzz
