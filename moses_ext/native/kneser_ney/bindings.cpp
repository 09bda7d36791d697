#include <nanobind/stl/array.h>

#include "kneser_ney/estimator.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::kneser_ney;

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.text");
  nb::module_::import_("moses_ext.sorting._native");
  module.attr("MAX_ORDER") = kMaxOrder;
  module.def("count_ngrams", &count_ngrams, ReleaseGil());

  nb::class_<Counts>(module, "Counts")
      .def_ro("ngrams", &Counts::ngrams)
      .def_ro("of_counts", &Counts::of_counts);

  nb::class_<Estimator>(module, "Estimator")
      .def(nb::init<const std::vector<const Corpus*>&, const SortedRecords&, const std::vector<uint64_t>&,
                    const Job&>(),
           ReleaseGil())
      .def_prop_ro("counts", &Estimator::counts)
      .def("write_arpa",
           [](const Estimator& estimator, const std::vector<Discounts>& discounts, nb::handle stream) {
             const nb::gil_scoped_release release;
             estimator.write_arpa(discounts, write_to(stream));
           });
}
