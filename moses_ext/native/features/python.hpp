// What the bindings of a feature need.
#pragma once

#include "features/factory.hpp"
#include "text/python.hpp"

namespace tartib::features {

// Defines the Python function `function(name, first, arguments...)`, which returns the feature's Factory.
template <class T, class... Arguments>
void bind_feature(nb::module_& module, const char* function) {
  nb::module_::import_("moses_ext.features._native");  // which has the class Factory
  module.def(function, &make_factory<T, Arguments...>);
}

}  // namespace tartib::features
