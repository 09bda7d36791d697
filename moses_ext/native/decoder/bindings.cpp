#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>

#include "decoder/decoder.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::decoder;
using namespace nb::literals;

namespace {

void bind_tables(nb::module_& module) {
  module.attr("PHRASE_TABLE_VERSION") = kPhraseTableFormat.version;
  module.def(
      "compile_phrase_table",
      [](nb::handle file, uint32_t scores, uint32_t target_factors, const std::string& scratch,
         nb::handle stream) {
        compile_phrase_table(read_lines(file), scores, target_factors, scratch, write_to(stream));
      },
      ReleaseGil());
  nb::class_<PhraseTable>(module, "PhraseTable").def(nb::init<const std::string&>());

  module.attr("REORDERING_TABLE_VERSION") = kReorderingTableFormat.version;
  module.def(
      "compile_reordering_table",
      [](nb::handle file, uint32_t columns, bool has_target, const std::string& scratch, nb::handle stream) {
        compile_reordering_table(read_lines(file), columns, has_target, scratch, write_to(stream));
      },
      ReleaseGil());
  nb::class_<ReorderingTable>(module, "ReorderingTable").def(nb::init<const std::string&>());
}

void bind_model(nb::module_& module) {
  using Factors = std::vector<int>;
  using Columns = std::optional<ReorderingFeature::Columns>;
  using Index = std::optional<int>;

  nb::enum_<Reference>(module, "Reference").value("PHRASE", kPhrase).value("BLOCK", kBlock);
  nb::class_<TableFeature>(module, "TableFeature")
      .def(nb::init<std::shared_ptr<PhraseTable>, int, Factors, Factors, size_t>(), "table"_a, "first"_a,
           "input_factors"_a, "output_factors"_a, "limit"_a);
  nb::class_<LanguageModelFeature>(module, "LanguageModelFeature")
      .def(nb::init<std::shared_ptr<lm::Model>, int, int, bool>(), "model"_a, "first"_a, "factor"_a,
           "counts_unknown"_a);
  nb::class_<ReorderingFeature>(module, "ReorderingFeature")
      .def(nb::init<std::shared_ptr<ReorderingTable>, int, int, Index, Reference, Columns, Columns,
                    std::vector<float>>(),
           "table"_a, "first"_a, "input_factor"_a, "output_factor"_a.none(), "reference"_a,
           "backward"_a.none(), "forward"_a.none(), "default_scores"_a);
  nb::class_<Model>(module, "Model")
      .def(nb::init<std::vector<float>, std::vector<TableFeature>, std::vector<LanguageModelFeature>,
                    std::vector<ReorderingFeature>, Index, Index, Index, Index>(),
           "weights"_a, "tables"_a, "language_models"_a, "reorderings"_a, "distortion"_a.none(),
           "word_penalty"_a.none(), "phrase_penalty"_a.none(), "unknown_word_penalty"_a.none());
}

void bind_search(nb::module_& module) {
  nb::class_<SearchOptions>(module, "SearchOptions")
      .def(nb::init<int, int, size_t, float, bool, size_t>(), "distortion_limit"_a, "max_phrase_length"_a,
           "stack_size"_a, "beam_width"_a, "cube_pruning"_a, "pop_limit"_a);
  nb::class_<OutputOptions>(module, "OutputOptions")
      .def(nb::init<size_t, bool, size_t, std::vector<int>>(), "nbest"_a, "distinct"_a, "derivations"_a,
           "factors"_a);
  nb::class_<TranslatedPhrase>(module, "TranslatedPhrase")
      .def_ro("start", &TranslatedPhrase::start)
      .def_ro("end", &TranslatedPhrase::end)
      .def_prop_ro("orientation", [](const TranslatedPhrase& phrase) { return int{phrase.orientation}; })
      .def_ro("text", &TranslatedPhrase::text)
      .def_ro("factors", &TranslatedPhrase::factors)
      .def_ro("links", &TranslatedPhrase::links)
      .def_ro("unknown", &TranslatedPhrase::unknown);
  nb::class_<Translation>(module, "Translation")
      .def_ro("text", &Translation::text)
      .def_ro("phrases", &Translation::phrases)
      .def_ro("features", &Translation::features)
      .def_ro("score", &Translation::score);
  nb::class_<Decoder>(module, "Decoder")
      .def(nb::init<Model, SearchOptions>())
      .def("translate", &Decoder::translate, ReleaseGil());
}

}  // namespace

NB_MODULE(_native, module) {
  translate_errors();
  nb::module_::import_("moses_ext.lm._native");
  module.attr("MAX_FACTORS") = kMaxFactors;
  bind_tables(module);
  bind_model(module);
  bind_search(module);
}
