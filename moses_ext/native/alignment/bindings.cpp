#include <nanobind/stl/unique_ptr.h>

#include "alignment/links.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::alignment;
using namespace nb::literals;

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.text");

  module.attr("LONGEST_SENTENCE") = kLongestSentence;
  nb::enum_<Model>(module, "Model")
      .value("LEXICAL", Model::kLexical)
      .value("JUMPS", Model::kJumps)
      .value("FERTILITY", Model::kFertility);
  nb::enum_<Method>(module, "Method")
      .value("INTERSECT", Method::kIntersect)
      .value("UNION", Method::kUnion)
      .value("GROW", Method::kGrow)
      .value("SRCTOTGT", Method::kSourceToTarget)
      .value("TGTTOSRC", Method::kTargetToSource);

  nb::class_<Sweep>(module, "Sweep")
      .def(nb::init<Model, float, float>(), "model"_a, "lexical_prior"_a, "agreement"_a);
  nb::class_<Sample>(module, "Sample")
      .def_static("load", &load_sample, ReleaseGil())
      .def(
          "save", [](const Sample& sample, nb::handle stream) { save_sample(sample, write_to(stream)); },
          ReleaseGil());
  nb::class_<Sampler>(module, "Sampler")
      .def(nb::init<const Corpus&, const Corpus&, uint64_t>(), "given"_a, "generated"_a, "seed"_a,
           nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>(), ReleaseGil())
      .def("sweep", &Sampler::sweep, "settings"_a, "opposite"_a, "half"_a, ReleaseGil())
      .def("sample", &Sampler::sample, "scratch"_a, ReleaseGil());

  module.def(
      "write_consensus",
      [](const Corpus& generated, bool is_source, const std::vector<const Sample*>& samples,
         nb::handle stream) { write_consensus(generated, is_source, samples, write_to(stream)); },
      "generated"_a, "generated_is_source"_a, "samples"_a, "stream"_a, ReleaseGil());
  module.def(
      "symmetrize",
      [](nb::handle forward, nb::handle reverse, Method method, bool diagonal, bool final, bool both,
         nb::handle stream) {
        symmetrize(read_lines(forward), read_lines(reverse), {method, diagonal, final, both},
                   write_to(stream));
      },
      "forward"_a, "reverse"_a, "method"_a, "diagonal"_a, "final"_a, "both"_a, "stream"_a, ReleaseGil());
}
