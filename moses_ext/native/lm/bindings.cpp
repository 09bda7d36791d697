#include <nanobind/stl/shared_ptr.h>

#include "lm/automaton.hpp"
#include "lm/kenlm.hpp"
#include "lm/updated.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::lm;
using namespace nb::literals;

TARTIB_MODULE(module) {
  module.attr("FORMAT_VERSION") = kFormat.version;
  module.def(
      "compile_arpa",
      [](nb::handle file, const std::string& scratch, nb::handle stream, bool needs_end) {
        compile_arpa(read_lines(file), scratch, write_to(stream), needs_end);
      },
      "file"_a, "scratch"_a, "stream"_a, "needs_end"_a = true, ReleaseGil());
  module.def(
      "write_quantized_trie",
      [](nb::handle file, const std::string& scratch, nb::handle stream, bool needs_end) {
        return write_quantized_trie(read_lines(file), scratch, write_to(stream), needs_end);
      },
      ReleaseGil());

  nb::class_<SentenceScore>(module, "SentenceScore")
      .def_ro("log_probability", &SentenceScore::log_probability)
      .def_ro("unknown_log_probability", &SentenceScore::unknown_log_probability)
      .def_ro("words", &SentenceScore::words)
      .def_ro("unknown_words", &SentenceScore::unknown_words);

  nb::class_<Model>(module, "Model")
      .def_prop_ro("order", &Model::order)
      .def_prop_ro("vocabulary_size", &Model::vocabulary_size)
      .def("__contains__",
           [](const Model& model, std::string_view word) { return model.id(word) != kUnknownWord; })
      .def("score", &Model::score, "sentence"_a);
  module.def(
      "load_automaton",
      [](const std::string& path, bool trusted) -> std::shared_ptr<Model> {
        return std::make_shared<Automaton>(path, trusted);
      },
      ReleaseGil());
  module.def("updated_model",
             [](std::shared_ptr<Model> trained, std::shared_ptr<Model> added,
                float share) -> std::shared_ptr<Model> {
               auto automaton = std::dynamic_pointer_cast<Automaton>(added);
               if (!automaton) throw nb::type_error("the added model must come from an ARPA file");
               return std::make_shared<UpdatedModel>(std::move(trained), std::move(automaton), share);
             });
  nb::enum_<Loading>(module, "Loading")
      .value("LAZY", Loading::kLazy)
      .value("POPULATE", Loading::kPopulate)
      .value("READ", Loading::kRead);
  module.def("load_kenlm", &load_kenlm, "path"_a, "loading"_a, ReleaseGil());
}
