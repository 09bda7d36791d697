// Errors that the user can act on. They reach Python as moses_ext.errors.TartibError.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace tartib {

struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The error for `line` (counted from 1) of `file`, or for the whole file if `line` is 0.
inline Error input_error(const std::string& file, uint64_t line, const std::string& problem,
                         const std::string& remedy) {
  return Error(file + (line ? ":" + std::to_string(line) : "") + ": " + problem + "; " + remedy);
}

// The user's text for a message: in quotes, and cut between characters if it is long.
inline std::string quoted(std::string_view text) {
  size_t size = 60;
  if (text.size() <= size) return "'" + std::string(text) + "'";
  while (size > 0 && (text[size] & 0xC0) == 0x80) --size;
  return "'" + std::string(text.substr(0, size)) + "...'";
}

}  // namespace tartib
