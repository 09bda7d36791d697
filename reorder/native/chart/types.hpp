// Types: categories that remember which word fills each of their slots.
//
// Give every word an unknown type, and let each step of a derivation equate what its rule equates. What
// is left is the most general typing, in which each atom occurs just twice: where it is made and where it
// is used. A linear lambda term is fixed by such a typing, so every derivation that respects these types has
// the meaning of the given one. That turns "the same dependencies" into a test of two integers.
#pragma once

#include <cstdint>
#include <vector>

#include "ccg/derivation.hpp"

namespace tartib {

using Type = uint32_t;
constexpr Type kNoType = UINT32_MAX;

// Equal types have equal numbers. A type is an atom wherever the derivation never looks inside, so an
// atom may stand for a whole verb phrase.
class TypeTable {
 public:
  Type atom();
  Type functor(Type result, Slash slash, Type argument);

  size_t size() const { return entries_.size(); }
  bool is_functor(Type type) const { return result(type) != kNoType; }
  Type result(Type type) const { return entries_[type].result; }
  Slash slash(Type type) const { return entries_[type].slash; }
  Type argument(Type type) const { return entries_[type].argument; }

 private:
  struct Entry {
    Type result, argument;
    Slash slash;
    Type first_functor, next_functor;  // the list of functors with one result
  };
  std::vector<Entry> entries_;
};

// A derivation with a type for each node.
struct Typing {
  explicit Typing(const Derivation& derivation);

  TypeTable table;
  std::vector<Type> types;  // by node
  std::vector<Rule> rules;  // by node
  // The nodes whose step is not application, composition, type-raising or absorption of punctuation.
  // Such a step is taken as given: its children make the parent and nothing else.
  std::vector<size_t> fixed;
  // Absorbed punctuation means nothing and may attach anywhere, so positions leave it out.
  // For each word, and for the end of the sentence: how many words that count precede it.
  std::vector<uint32_t> positions;
};

}  // namespace tartib
