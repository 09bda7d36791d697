// The arc-standard transition system (Nivre 2004), in which a shift also chooses the word's tag (Bohnet and
// Nivre 2012). Any 2n - 1 legal actions build one projective tree over n words.
#pragma once

#include <vector>

#include "dependency/classifier.hpp"
#include "dependency/tagger.hpp"

namespace tartib::dependency {

// An arc joins the top two words of the stack; a left arc makes the upper one the head.
enum Move : Class { kShift, kLeftArc, kRightArc, kMoveCount };

struct Action {
  Move move;
  uint8_t choice;  // of a shift, among the word's TagChoices
};

struct Sentence {
  const Tokens& tokens;
  const std::vector<TagChoices>& choices;

  int size() const { return tokens.size(); }
  int likeliest_tag(int at) const { return at >= 0 && at < size() ? choices[at].tags[0] : -1; }
};

// A configuration, which also stands for the subtree on top of its stack. States share their past, and
// must stay in place while later ones are in use.
struct State {
  struct Side {
    const State *outermost, *second;
    uint32_t tags;  // of all the dependents, as a set
    int count;
  };

  const State *previous, *below;
  Side left, right;
  double score;
  int word, first;  // the subtree's head, and where it starts
  int next;         // the first word not yet shifted
  int16_t tag;
  Action action;

  // The initial state. It also stands in for any subtree that is absent, so pointers are never null.
  static const State kEmpty;

  bool can_reduce() const { return below != &kEmpty; }
  State after(Action taken, double new_score, const Sentence& sentence) const;
};

// A row for each move.
Features move_features(const Weights& weights, const State& state, const Sentence& sentence);
// What a shift adds to that for its tag, in rows of one.
Features tag_features(const Weights& weights, const State& state, int choice, const Sentence& sentence);

}  // namespace tartib::dependency
