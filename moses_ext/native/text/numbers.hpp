// Numbers as text, quickly: tables hold tens of millions of them.
#pragma once

#include <charconv>
#include <cstdint>
#include <string>
#include <string_view>

namespace tartib {

// Reads all of `text` as a number.
template <class Number>
bool parse_number(std::string_view text, Number& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}
#ifndef __cpp_lib_to_chars  // libc++, as on macOS, converts only integers
bool parse_number(std::string_view text, double& number);
bool parse_number(std::string_view text, float& number);
#endif

// Reads a word alignment's `2-0`.
template <class Position>
bool parse_link(std::string_view text, Position& source, Position& target) {
  const size_t dash = text.find('-');
  return dash != text.npos && parse_number(text.substr(0, dash), source) &&
         parse_number(text.substr(dash + 1), target);
}

void append_integer(std::string& text, uint64_t value);

// Appends exactly what printf's %g gives, which is how Moses writes its numbers.
void append_general(std::string& text, double value);
// The same for %.<digits>g and %.<places>f. The result must be under 32 characters.
void append_significant(std::string& text, double value, int digits);
void append_fixed(std::string& text, double value, int places);
// The fewest digits that read back as `value`.
void append_shortest(std::string& text, float value);

}  // namespace tartib
