#include "orientation/labelled_table.hpp"
#include "text/python.hpp"

using namespace tartib;

NB_MODULE(_native, module) {
  translate_errors();
  nb::module_::import_("moses_ext.phrases");

  nb::class_<PhraseTally>(module, "PhraseTally")
      .def_ro("instances", &PhraseTally::instances)
      .def_ro("words", &PhraseTally::words);

  nb::class_<LabelModel>(module, "LabelModel")
      .def(nb::init<const AlignedCorpus&, const SpanLabels&, bool, const Job&>(), nb::keep_alive<1, 3>())
      .def(
          "write", [](LabelModel& model, nb::handle stream) { model.write(write_to(stream)); }, ReleaseGil())
      .def("tallies", &LabelModel::tallies);

  nb::class_<LabelledTable, PairTable>(module, "LabelledTable")
      .def(nb::init<std::vector<LabelModel*>, double, const Job&>(), nb::keep_alive<1, 2>())
      .def_prop_ro("line_count", &LabelledTable::line_count);
}
