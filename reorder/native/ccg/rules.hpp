// The rules of CCGbank (Hockenmaier and Steedman 2007). All are pure functions, safe on any thread;
// a parser's inner loop should remember their results by pair of categories.
#pragma once

#include <vector>

#include "ccg/category.hpp"

namespace tartib {

enum class Rule : uint8_t {
  kLexical,                     // a word
  kForwardApplication,          // X/Y  Y  =>  X
  kBackwardApplication,         // Y  X\Y  =>  X
  kForwardComposition,          // X/Y  Y/Z...  =>  X/Z...
  kBackwardComposition,         // Y\Z...  X\Y  =>  X\Z...
  kForwardCrossedComposition,   // X/Y  Y\Z...  =>  X\Z...
  kBackwardCrossedComposition,  // Y/Z...  X\Y  =>  X/Z...
  kForwardSubstitution,         // (X/Y)|Z  Y|Z  =>  X|Z
  kBackwardSubstitution,        // Y|Z  (X\Y)|Z  =>  X|Z
  kConjunction,                 // conj  X  =>  X[conj], also with a comma, semicolon or colon
  kCoordination,                // X  X[conj]  =>  X
  kLeftPunctuation,             // ,  X  =>  X
  kRightPunctuation,            // X  .  =>  X
  kForwardRaising,              // X  =>  T/(T\X)
  kBackwardRaising,             // X  =>  T\(T/X)
  kTypeChanging,                // N  =>  NP, and the like; a few take punctuation as a second child
  kOther,                       // found in a derivation, but none of the above
};

// Composition passes on at most this many arguments.
constexpr unsigned kMaxDegree = 4;

struct Inference {
  Rule rule;
  Category result;
  unsigned degree = 0;  // of composition: how many arguments are passed on
};

// Every way to combine two neighbours.
std::vector<Inference> combine(Category left, Category right);
// CCGbank's usual type-changing and type-raising of one category.
std::vector<Inference> change_type(Category child);
// X|Y with Y|Z1...|Zn gives X|Z1...|Zn, where n is `degree`; application is the case n = 0. The shapes must
// fit. Features are passed on where they agree and a clash is overlooked, as for a step already taken by
// some parser. There is no result if it would be too large.
Category compose(Category primary, Category secondary, unsigned degree);
// T/(T\X) if `slash` is forward, and T\(T/X) if it is backward.
Category type_raise(Category x, Slash slash, Category t);

// The rule behind a node of a derivation. Grammars differ in the features that they keep, so only the
// shapes have to fit. Other grammars' conjunction, conj X => X\X, counts as kConjunction, and every unary
// step that is not type-raising as kTypeChanging.
Inference identify(Category left, Category right, Category parent);
Inference identify(Category child, Category parent);

}  // namespace tartib
