// What the templates of both syntactic systems are written with.
#pragma once

#include "learning/weights.hpp"

namespace tartib::ordering {

// Visits the feature that joins some values, and numbers the templates in the order that they are added.
template <class Visit>
struct Adder {
  uint64_t number;
  Visit& visit;

  template <class... Values>
  void operator()(Values... values) {
    visit(learning::feature(++number, 0, values...));
  }
};
template <class Visit>
Adder(uint64_t, Visit&) -> Adder<Visit>;

// 0 to 4 as they are, then ever wider bins.
inline int bucket(int count) {
  return count < 5 ? count : count < 7 ? 5 : count < 11 ? 6 : count < 21 ? 7 : 8;
}

}  // namespace tartib::ordering
