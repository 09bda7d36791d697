#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>

#include "text/python.hpp"
#include "unknown_words/mining.hpp"
#include "unknown_words/transliterator.hpp"

using namespace tartib;
using namespace tartib::unknown_words;

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.lm._native");
  module.attr("LONGEST_SPELLING") = kLongestSpelling;
  module.def("mine_transliterations", &mine_transliterations, ReleaseGil());
  nb::class_<Transliterator>(module, "Transliterator")
      .def(nb::init<std::shared_ptr<lm::Model>, const std::vector<std::string>&>())
      .def("spell", &Transliterator::spell, ReleaseGil());
}
