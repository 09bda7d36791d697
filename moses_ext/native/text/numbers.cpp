#include "text/numbers.hpp"

#include <cmath>

namespace tartib {
namespace {

constexpr int kDigits = 6;

// Writes a probability from its digits in floating point, unless rounding errors could have changed them.
bool append_probability(std::string& text, double value) {
  if (!(value > 1e-90 && value < 1)) return false;
  int places = 1;  // from the point to the first digit that is not 0
  double scaled = value * 1e6;
  for (; scaled < 1e5; scaled *= 10) ++places;
  uint32_t rounded = static_cast<uint32_t>(scaled + 0.5);
  if (rounded == 1000000 || std::abs(scaled - rounded) > 0.499999) return false;

  char digits[kDigits];
  for (int i = kDigits; i-- > 0; rounded /= 10) digits[i] = '0' + rounded % 10;
  int size = kDigits;
  while (digits[size - 1] == '0') --size;
  char buffer[16] = "0.000", *end = buffer;
  if (places <= 4) {
    end += 1 + places;
    for (int i = 0; i < size; ++i) *end++ = digits[i];
  } else {
    for (int i = 0; i < size; ++i) {
      if (i == 1) *end++ = '.';
      *end++ = digits[i];
    }
    for (const int c : {int{'e'}, int{'-'}, '0' + places / 10, '0' + places % 10}) *end++ = c;
  }
  text.append(buffer, end - buffer);
  return true;
}

}  // namespace

void append_integer(std::string& text, uint64_t value) {
  if (value < 10) return text.push_back('0' + value);
  char buffer[20];
  text.append(buffer, std::to_chars(buffer, buffer + sizeof buffer, value).ptr - buffer);
}

void append_general(std::string& text, double value) {
  if (value >= 1 && value < 1e6 && value == static_cast<uint32_t>(value)) {
    append_integer(text, static_cast<uint32_t>(value));
  } else if (!append_probability(text, value)) {
    append_significant(text, value, kDigits);
  }
}

}  // namespace tartib
