#include <nanobind/stl/pair.h>

#include "metrics/ter.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace nb::literals;

TARTIB_MODULE(module) {
  module.def("count_ter_edits", &count_ter_edits, "pairs"_a, "threads"_a, ReleaseGil());
}
