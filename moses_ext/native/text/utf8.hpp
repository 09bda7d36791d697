// Checking UTF-8, several times as fast as decoding it.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace tartib {

// An automaton for Table 3-7 of the Unicode Standard. A state is a bit offset, and a byte's row has the next
// state at each offset, so a step is one shift and the text causes no branch.
inline bool is_utf8(std::string_view text) {
  enum State {
    kBad = 0,
    kStart = 6,
    kNeeds1 = 12,
    kNeeds2 = 18,
    kNeeds3 = 24,
    kE0 = 30,
    kED = 36,
    kF0 = 42,
    kF4 = 48
  };
  static constexpr auto kRows = [] {
    std::array<uint64_t, 256> rows{};
    const auto allow = [&rows](State from, int low, int high, State to) {
      for (int byte = low; byte <= high; ++byte) rows[byte] |= static_cast<uint64_t>(to) << from;
    };
    allow(kStart, 0x00, 0x7F, kStart);
    allow(kStart, 0xC2, 0xDF, kNeeds1);
    allow(kStart, 0xE0, 0xE0, kE0);
    allow(kStart, 0xE1, 0xEC, kNeeds2);
    allow(kStart, 0xED, 0xED, kED);
    allow(kStart, 0xEE, 0xEF, kNeeds2);
    allow(kStart, 0xF0, 0xF0, kF0);
    allow(kStart, 0xF1, 0xF3, kNeeds3);
    allow(kStart, 0xF4, 0xF4, kF4);
    allow(kNeeds1, 0x80, 0xBF, kStart);
    allow(kNeeds2, 0x80, 0xBF, kNeeds1);
    allow(kNeeds3, 0x80, 0xBF, kNeeds2);
    allow(kE0, 0xA0, 0xBF, kNeeds1);
    allow(kED, 0x80, 0x9F, kNeeds1);
    allow(kF0, 0x90, 0xBF, kNeeds2);
    allow(kF4, 0x80, 0x8F, kNeeds2);
    return rows;
  }();
  uint64_t state = kStart;
#pragma GCC unroll 8
  for (const char byte : text) state = kRows[static_cast<uint8_t>(byte)] >> (state & 63);
  return (state & 63) == kStart;
}

}  // namespace tartib
