#include <nanobind/stl/array.h>

#include "kneser_ney/estimator.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::kneser_ney;

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.text");
  module.attr("MAX_ORDER") = kMaxOrder;

  nb::class_<Counts>(module, "Counts")
      .def_ro("ngrams", &Counts::ngrams)
      .def_ro("of_counts", &Counts::of_counts);

  nb::class_<Estimator>(module, "Estimator")
      .def("__init__",
           [](Estimator* self, const std::vector<const Corpus*>& corpora,
              const std::vector<uint64_t>& thresholds, size_t memory, unsigned threads,
              const std::string& scratch) {
             const nb::gil_scoped_release release;
             new (self) Estimator(corpora, thresholds, {memory, threads, scratch});
           })
      .def_prop_ro("counts", &Estimator::counts)
      .def("write_arpa",
           [](const Estimator& estimator, const std::vector<Discounts>& discounts, nb::handle stream) {
             const nb::gil_scoped_release release;
             estimator.write_arpa(discounts, write_to(stream));
           });
}
