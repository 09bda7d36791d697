// The operations by which Durrani et al. (2011) generate a translation from left to right, while they jump
// about in its source. They have the names that Moses gives them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "features/phrase_pair.hpp"

namespace tartib::features::operation_sequence {

constexpr std::string_view kIdentical = "_TRANS_SLF_", kInsertGap = "_INS_GAP_", kJumpForward = "_JMP_FWD_";

inline std::string jump_back(int gaps) { return "_JMP_BCK_" + std::to_string(gaps); }

// The operations that generate words. A cept is a connected group of linked words.
enum class Kind : uint8_t { kCept, kContinueCept, kSourceOnly, kTargetOnly };

struct LexicalOperation {
  Kind kind;
  int source;  // the position of the word that it generates, except for kTargetOnly
  std::string name;
};

// Those of a phrase or sentence pair, in order. They do not depend on what is around it.
std::vector<LexicalOperation> lexical_operations(Span<std::string_view> source, Span<std::string_view> target,
                                                 Span<WordLink> links);

// The operations that lead to the next source word, in this order.
struct Move {
  bool leaves_gap = false;
  bool jumps_forward = false;  // to after the rightmost word that is generated
  int jumps_back = 0;          // to the start of this gap, counted from the right
  bool skips = false;          // inserts a gap after the jump
};

// Where generation stands in the source.
class Cursor {
 public:
  // `left` is what is not generated yet, of `length` words.
  void reset(int position, Span<Range> left, int length);
  // Moves to a word that is left, and past it.
  Move generate(int word);

  int position() const { return position_; }
  int first_left() const { return left_[0].start; }
  // The gaps that generation must jump back to.
  int open_gaps() const { return runs_before_end() - (position_ < end_ && is_at_run()); }

 private:
  int runs_before_end() const { return static_cast<int>(left_.size()) - (end_ < length_); }
  bool is_at_run() const;
  void remove(int run, int word);

  std::vector<Range> left_;
  int position_ = 0, length_ = 0;
  int end_ = 0;  // after the rightmost word that is generated
};

}  // namespace tartib::features::operation_sequence
