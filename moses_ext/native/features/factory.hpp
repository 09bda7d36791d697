// A feature's class with its arguments, from which each thread makes an instance.
#pragma once

#include <functional>
#include <memory>
#include <type_traits>

#include "features/feature.hpp"

namespace tartib::features {

// Those that a class overrides.
struct Hooks {
  bool score_phrase, estimate, prepare, score_in_sentence, score_span, extend, recombine;
};

struct Factory {
  std::function<std::unique_ptr<Feature>(const Weights&)> make;
  Hooks hooks;
};

// A pointer to a method has the type of the class that last declared it.
template <class Method, class Class>
constexpr bool is_override(Method Class::*) {
  return !std::is_same_v<Class, Feature>;
}

// For T(Place, arguments...). The factory keeps the arguments, so an instance may hold references to them.
template <class T, class... Arguments>
Factory make_factory(std::string name, int first, Arguments... arguments) {
  const auto make = [=](const Weights& weights) {
    return std::make_unique<T>(Place{name, first, weights}, arguments...);
  };
  return {make,
          {is_override(&T::score_phrase), is_override(&T::estimate), is_override(&T::prepare),
           is_override(&T::score_in_sentence), is_override(&T::score_span), is_override(&T::extend),
           is_override(&T::recombine)}};
}

}  // namespace tartib::features
