// CCGbank's AUTO format: a header line `ID=...`, then a derivation on one line.
//
//   (<T NP 0 2> (<L NP/N DT DT the NP/N>) (<L N NN NN end N>) )
//
// Fragments are joined, from left to right, by nodes of the category GLUE, so that any reader of AUTO
// sees one tree. A derivation of no words is an empty line.
#pragma once

#include <string>

#include "ccg/derivation.hpp"
#include "text/lines.hpp"

namespace tartib {

// Also reads the extended AUTO of EasyCCG and depccg. The trees that they print for a failed parse give an
// empty derivation. Throws an Error that does not name the place.
Derivation parse_auto(std::string_view line);
// Whether parse_auto would give an empty derivation.
bool is_empty_auto(std::string_view line);
// The line, without its end.
std::string format_auto(const Derivation& derivation);
// The header and the line, with their ends. `sentence` counts from 0 and the ID from 1.
std::string format_auto_entry(uint64_t sentence, const Derivation& derivation);

// One sentence's line, not yet parsed, so that threads can share that work.
struct AutoEntry {
  uint64_t sentence;  // counted from 0
  uint64_t line;      // of the file, counted from 1
  std::string text;
};

// Errors name the file and the line.
Derivation parse_auto_entry(const AutoEntry& entry, const std::string& file);

// Works out which sentence each line belongs to.
//
// IDs that are numbers count sentences from 1, or from 0 if the first is 0. Sentences whose numbers are
// left out get no entry, and a number that falls starts the count of another, concatenated file. Of several
// derivations with one ID and the same words (an n-best list) the first is kept. With other IDs each header
// is the next sentence, and with no headers each line is.
class AutoReader {
 public:
  explicit AutoReader(LineReader lines) : lines_(std::move(lines)) {}

  bool next(AutoEntry& entry);
  // Replaces `batch` by the next few megabytes of entries, or returns false at the end.
  bool next_batch(std::vector<AutoEntry>& batch);
  // Any thread may call it.
  Derivation parse(const AutoEntry& entry) const { return parse_auto_entry(entry, name()); }
  const std::string& name() const { return lines_.name(); }

 private:
  bool next_line(std::string_view& line);
  bool repeats_last(std::string_view id, const AutoEntry& entry) const;
  uint64_t place(std::string_view id);

  LineReader lines_;
  std::string held_;  // a header that was read in place of a derivation
  bool holding_ = false;
  std::string last_id_;
  AutoEntry last_{};
  uint64_t sentences_ = 0;    // up to and including the last entry
  uint64_t last_number_ = 0;  // the last ID that was a number
};

}  // namespace tartib
