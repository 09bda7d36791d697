#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/unordered_map.h>

#include "features/distortion.hpp"
#include "features/language_models.hpp"
#include "features/lexical_reordering.hpp"
#include "features/penalties.hpp"
#include "features/python.hpp"
#include "features/table_scores.hpp"
#include "features/tabulated.hpp"

using namespace tartib;
using namespace tartib::features;
using namespace nb::literals;

TARTIB_MODULE(module) {
  using Factors = std::vector<int>;

  nb::module_::import_("moses_ext.lm._native");
  nb::module_::import_("moses_ext.tables._native");
  nb::class_<Factory>(module, "Factory");
  nb::class_<Weights>(module, "Weights")
      .def(nb::init<std::vector<float>, std::unordered_map<std::string, float>>(), "dense"_a, "sparse"_a);

  bind_feature<PhrasePenalty>(module, "phrase_penalty");
  bind_feature<WordPenalty>(module, "word_penalty");
  bind_feature<UnknownWordPenalty>(module, "unknown_word_penalty");
  bind_feature<Distortion>(module, "distortion");
  bind_feature<LatticeDistortion>(module, "lattice_distortion");
  bind_feature<EarlyDistortion>(module, "early_distortion");
  bind_feature<TabulatedPhrases, int>(module, "tabulated_phrases");
  bind_feature<TabulatedJumps, int>(module, "tabulated_jumps");
  bind_feature<TabulatedWordPairs, int>(module, "tabulated_word_pairs");

  nb::class_<Table>(module, "Table")
      .def(nb::init<std::shared_ptr<tables::PhraseTable>, std::string, int, int, Factors, Factors, size_t,
                    std::vector<Table>, std::vector<std::vector<float>>>(),
           "entries"_a.none(), "name"_a, "first"_a, "score_count"_a, "input_factors"_a, "output_factors"_a,
           "limit"_a, "components"_a, "shares"_a);
  bind_feature<TableScores>(module, "table_scores");

  nb::class_<LanguageModel>(module, "LanguageModel")
      .def(nb::init<std::shared_ptr<lm::Model>, int, int, bool, float>(), "model"_a, "first"_a, "factor"_a,
           "counts_unknown"_a, "unknown_offset"_a);
  bind_feature<LanguageModels, std::vector<LanguageModel>>(module, "language_models");

  nb::enum_<Reference>(module, "Reference").value("PHRASE", kPhrase).value("BLOCK", kBlock);
  nb::class_<ReorderingModel>(module, "ReorderingModel")
      .def(nb::init<std::shared_ptr<tables::ReorderingTable>, int, int, std::optional<int>, Reference,
                    std::array<std::optional<Columns>, kDirections>, std::vector<float>>(),
           "table"_a, "first"_a, "input_factor"_a, "output_factor"_a.none(), "reference"_a, "columns"_a,
           "default_scores"_a);
  bind_feature<LexicalReordering, std::vector<ReorderingModel>>(module, "lexical_reordering");
}
