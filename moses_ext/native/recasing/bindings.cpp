#include "recasing/viterbi.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace nb::literals;

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.lm._native");

  module.def("likeliest_sentence", &likeliest_sentence, "model"_a, "choices"_a, ReleaseGil());
}
