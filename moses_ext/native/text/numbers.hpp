// Numbers as text, quickly: tables hold tens of millions of them.
#pragma once

#include <cstdint>
#include <string>

namespace tartib {

void append_integer(std::string& text, uint64_t value);

// Appends exactly what printf's %g gives, which is how Moses writes its numbers.
void append_general(std::string& text, double value);

}  // namespace tartib
