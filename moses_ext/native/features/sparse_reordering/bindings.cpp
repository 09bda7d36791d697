#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/unordered_map.h>

#include "features/python.hpp"
#include "features/sparse_reordering/feature.hpp"

using namespace tartib::features;
using namespace tartib::features::sparse_reordering;
using namespace nb::literals;

TARTIB_MODULE(module) {
  nb::class_<Templates>(module, "Templates")
      .def(nb::init<Reference, Columns, bool, bool, bool, WordLabels, WordLabels,
                    decltype(Templates::fixed_weights)>(),
           "reference"_a, "columns"_a, "phrase"_a, "stack"_a, "between"_a, "source"_a, "target"_a,
           "fixed_weights"_a.none());
  bind_feature<SparseReordering, Templates>(module, "sparse_reordering");
}
