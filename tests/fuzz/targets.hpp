// A target reads any bytes and uses what it read. It may throw Error, and nothing else.
#pragma once

#include <cstdlib>
#include <functional>
#include <map>
#include <string>

#include "base/binary.hpp"
#include "text/lines.hpp"

namespace tartib::fuzz {

struct Target {
  std::string seed;  // which it must accept
  std::function<void(std::string_view)> run;
};
using Targets = std::map<std::string, Target>;

void add_binarized_targets(Targets& targets);
void add_model_targets(Targets& targets);
void add_syntax_targets(Targets& targets);

// For what must hold of any input that was accepted.
inline void expect(bool holds) {
  if (!holds) std::abort();
}

// files.cpp

const std::string& scratch();
// Like TextFile, it refuses what is not UTF-8.
LineReader lines_of(std::string_view text);
std::string bytes_of(const std::function<void(const Sink&)>& write);
// Returns the path. Whatever has the last file of that name open keeps it.
std::string file_of(std::string_view bytes, const std::string& name = "input");

// Its inputs are the sections of a file like `binary`, with marks between them. `open` gets them as a file
// with a right checksum, so that changes reach the code behind that.
Target binary_target(const std::string& binary, std::function<void(const std::string& path)> open);

}  // namespace tartib::fuzz
