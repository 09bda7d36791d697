#include "lm/model.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::lm;
using namespace nb::literals;

NB_MODULE(_native, module) {
  translate_errors();

  module.attr("FORMAT_VERSION") = kFormat.version;
  module.def(
      "compile_arpa",
      [](nb::handle file, nb::handle stream) { compile_arpa(read_lines(file), write_to(stream)); }, "file"_a,
      "stream"_a, ReleaseGil());

  nb::class_<Model::SentenceScore>(module, "SentenceScore")
      .def_ro("log_probability", &Model::SentenceScore::log_probability)
      .def_ro("unknown_log_probability", &Model::SentenceScore::unknown_log_probability)
      .def_ro("words", &Model::SentenceScore::words)
      .def_ro("unknown_words", &Model::SentenceScore::unknown_words);

  nb::class_<Model>(module, "Model")
      .def(nb::init<const std::string&>(), "path"_a)
      .def_prop_ro("order", &Model::order)
      .def("score", &Model::score, "sentence"_a);
}
