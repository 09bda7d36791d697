#include "ccg/unification.hpp"

namespace tartib {
namespace {

using namespace std::string_view_literals;

bool is_variable(Category atom) {
  return atom.feature() == "X"sv || (atom.feature().empty() && atom.name() == "S"sv);
}

bool is_specific(Category atom) {
  return !atom.feature().empty() && atom.feature() != "X"sv && atom.feature() != "nb"sv;
}

}  // namespace

bool Unifier::unify(Category first, Category second) {
  return first.shape() == second.shape() && unify_features(first, second);
}

bool Unifier::unify_features(Category first, Category second) {
  if (first == second) return true;
  if (first.is_conjunct()) return unify_features(first.conjoined(), second.conjoined());
  if (first.is_functor()) {
    return unify_features(first.result(), second.result()) &&
           unify_features(first.argument(), second.argument());
  }
  if (is_specific(first)) return is_variable(second) ? bind(1, first) : !is_specific(second);
  return !is_specific(second) || !is_variable(first) || bind(0, second);
}

bool Unifier::bind(int side, Category atom) {
  if (!bound_[side]) bound_[side] = atom;
  return bound_[side].feature() == atom.feature();
}

Category Unifier::fill(Category part, Category bound) {
  if (!bound) return part;
  return part.map_atoms(
      [&](Category atom) { return is_variable(atom) && atom.shape() == bound.shape() ? bound : atom; });
}

Category plain(Category category) {
  if (category == category.shape()) return category;
  return category.map_atoms([](Category atom) { return is_specific(atom) ? atom : atom.shape(); });
}

}  // namespace tartib
