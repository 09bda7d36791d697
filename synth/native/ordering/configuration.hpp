// The transition system of Liu et al. (2015): arc-standard parsing, in which any unused word may be shifted.
#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "base/coverage.hpp"
#include "ordering/mixture.hpp"

namespace tartib::ordering::transition {

constexpr int kRoot = -1, kFree = -2, kNone = -1;

// A word of the bag. The words below each given head are consecutive in the bag, and include that head.
struct Token {
  std::string form;          // for the language models
  std::string word, ending;  // for the templates
  std::vector<int> rows;     // for the network: the embeddings that it is the sum of, with its tag's
  std::vector<int> tags;     // that it may have; at least one
  int head;                  // given, or kFree
  std::string label;
  bool glued;  // it must come straight after the token before it
  int twin;    // a token that it could change places with, and must therefore follow; or kNone
};
using Bag = std::vector<Token>;

enum Move : uint8_t { kShift, kLeftArc, kRightArc, kMoves };

struct Action {
  Move move;
  int token = kNone, tag = 0;  // of a shift

  bool operator==(const Action& other) const {
    return move == other.move && token == other.token && tag == other.tag;
  }
};

struct Word {
  int token = kNone, tag = 0;
};

// A tree on the stack. Configurations share what lies below.
struct Item {
  const Item* below = nullptr;
  Word head;
  Word left[2], right[2];  // its outermost dependents, and the next ones in
  int lefts = 0, rights = 0, size = 0;
  int missing = 0;                // given dependents that are not attached yet
  float scores[2 * kMoves] = {};  // of its own templates: on top of the stack, then under the top
};

// What an arc makes of `top` and the item below it.
Item join_top_two(const Item& top, Move move);
// An empty item stands for each that the stack lacks.
std::tuple<const Item&, const Item&, const Item&> top_three(const Item* top);

// The last words of the output, the latest first.
using History = std::array<Word, 4>;
inline History followed_by(const History& last, Word next) { return {next, last[0], last[1], last[2]}; }

struct Configuration {
  const Configuration* previous;
  Action action;
  const Item* top;
  Coverage used;
  int steps, shifted;
  Word first;  // of the output
  History last;
  uint64_t output_hash, derivation_hash;
  Mixture::State lm_state;
  float score;
  // What `score` would be after each move, but for what depends on the word shifted.
  std::array<float, kMoves> move_scores;
};

// A sentence with its tree, by position in the sentence.
struct Linearization {
  std::vector<int> tokens, tags;
  std::vector<int> heads;  // kRoot for one
  float score = 0;
};

// Each arc is made as soon as it can be. The tree must be projective.
std::vector<Action> derivation_of(const Linearization& sentence);

}  // namespace tartib::ordering::transition
