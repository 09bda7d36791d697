#include <nanobind/stl/array.h>

#include "orientation/labelled_table.hpp"
#include "text/python.hpp"

using namespace tartib;

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.phrases._native");

  nb::class_<PhraseTally>(module, "PhraseTally")
      .def_ro("instances", &PhraseTally::instances)
      .def_ro("words", &PhraseTally::words);

  nb::class_<LabelModel>(module, "LabelModel")
      .def(nb::init<const AlignedCorpus&, const SpanLabels&, bool, const Job&>(), nb::keep_alive<1, 3>());
  nb::class_<LabelSums>(module, "LabelSums")
      .def_ro("requests", &LabelSums::requests)
      .def_ro("tallies", &LabelSums::tallies);
  module.def(
      "write_label_table",
      [](const SpanLabels& labels, const SortedRecords& events, nb::handle stream) {
        return write_label_table(labels, events, write_to(stream));
      },
      ReleaseGil());

  nb::class_<LabelledTable, PairTable>(module, "LabelledTable")
      .def(nb::init<std::vector<LabelModel*>, double, const Job&>(), nb::keep_alive<1, 2>());
}
