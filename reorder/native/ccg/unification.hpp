// Unification of categories, which in CCGbank concerns only the features of their atoms.
#pragma once

#include "ccg/category.hpp"

namespace tartib {

// Unifies parts of two categories, the first and the second, each with one feature variable of its own.
//
// The variable is written `[X]`, and a bare S stands for S[X]: that is how (S\NP)\(S\NP) hands on the
// feature of the verb phrase that it modifies. Any other bare atom, and NP[nb], matches every feature.
class Unifier {
 public:
  bool unify(Category first, Category second);

  // A part of the first category, or of the second, with its variable filled in if that was bound.
  Category first(Category part) const { return fill(part, bound_[0]); }
  Category second(Category part) const { return fill(part, bound_[1]); }

 private:
  bool unify_features(Category first, Category second);
  bool bind(int side, Category atom);
  static Category fill(Category part, Category bound);

  Category bound_[2];  // the atom that each variable has met
};

inline bool unifiable(Category first, Category second) { return Unifier().unify(first, second); }

// Without the marks that constrain nothing: `[X]` and `[nb]`.
Category plain(Category category);

}  // namespace tartib
