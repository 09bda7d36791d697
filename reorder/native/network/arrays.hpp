// NumPy arrays, as bindings take them.
#pragma once

#include <nanobind/ndarray.h>

#include "text/python.hpp"

namespace tartib::network {

template <class T, class Shape = nb::ndim<2>>
using Array = nb::ndarray<T, Shape, nb::c_contig, nb::device::cpu>;
using Matrix = Array<const float>;

inline void require(bool fits) {
  if (!fits) throw nb::value_error("an array has the wrong shape");
}

}  // namespace tartib::network
