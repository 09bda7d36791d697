// The floating-point part of numbers.hpp: by <charconv> where that has it, and otherwise by the C library.
#include <cctype>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "text/numbers.hpp"

namespace tartib {

#ifdef __cpp_lib_to_chars

template <class... Arguments>
static void append_chars(std::string& text, Arguments... arguments) {
  char buffer[32];
  text.append(buffer, std::to_chars(buffer, buffer + sizeof buffer, arguments...).ptr - buffer);
}

void append_significant(std::string& text, double value, int digits) {
  append_chars(text, value, std::chars_format::general, digits);
}
void append_fixed(std::string& text, double value, int places) {
  append_chars(text, value, std::chars_format::fixed, places);
}
void append_shortest(std::string& text, float value) { append_chars(text, value); }

#else

// Like from_chars, it takes no leading space or plus, and nothing hexadecimal.
template <class Number>
static bool parse_with(Number (*convert)(const char*, char**), std::string_view text, Number& number) {
  if (text.empty() || text[0] == '+' || std::isspace(text[0] & 0xFF) || text.find_first_of("xX") != text.npos)
    return false;
  const std::string terminated(text);
  char* end;
  errno = 0;
  number = convert(terminated.c_str(), &end);
  return end == terminated.c_str() + text.size() && !(errno == ERANGE && (number == 0 || std::isinf(number)));
}

bool parse_number(std::string_view text, double& number) { return parse_with(std::strtod, text, number); }
bool parse_number(std::string_view text, float& number) { return parse_with(std::strtof, text, number); }

static void append_printed(std::string& text, const char* format, int precision, double value) {
  char buffer[32];
  std::snprintf(buffer, sizeof buffer, format, precision, value);
  text += buffer;
}

void append_significant(std::string& text, double value, int digits) {
  append_printed(text, "%.*g", digits, value);
}
void append_fixed(std::string& text, double value, int places) {
  append_printed(text, "%.*f", places, value);
}
void append_shortest(std::string& text, float value) {
  const size_t start = text.size();
  for (int digits = 6; digits <= 9; ++digits) {
    text.resize(start);
    append_significant(text, value, digits);
    if (std::strtof(text.c_str() + start, nullptr) == value) return;
  }
}

#endif

}  // namespace tartib
