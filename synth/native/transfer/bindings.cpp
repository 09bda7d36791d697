#include <nanobind/stl/pair.h>

#include "text/python.hpp"
#include "transfer/option_table.hpp"

using namespace tartib;
using namespace tartib::transfer;
using namespace nb::literals;

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.phrases._native");
  nb::module_::import_("synth.dependency");

  nb::class_<OptionTable, PairTable>(module, "OptionTable")
      .def(
          "__init__",
          [](OptionTable* self, std::vector<const dependency::Tree*> trees, bool cohesive, double filter,
             bool all_scores) { new (self) OptionTable(std::move(trees), {cohesive, filter, all_scores}); },
          "trees"_a, "cohesive"_a, "filter"_a, "all_scores"_a, nb::keep_alive<1, 2>());
  module.def("analyse", [](const dependency::Tree& tree, int start, int end) {
    if (start < 0 || end <= start || end > tree.size()) throw nb::index_error();
    const Analysis analysis = analyse(tree, {start, end - 1});
    return std::pair(analysis.factors, analysis.cohesive);
  });
}
