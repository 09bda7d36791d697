#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unordered_map.h>

#include <numeric>

#include "decoder/decoder.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::decoder;
using namespace nb::literals;

namespace {

// The `most` entries with the highest product of scores, as their text and their logarithms.
auto best_targets(const PhraseTable& table, std::string_view source, size_t most) {
  PhraseTable::Entries found;
  table.find(PhraseKey(source), found);
  const auto sum = [](const PhraseTable::Entry& e) {
    return std::accumulate(e.scores.begin(), e.scores.end(), 0.f);
  };
  std::stable_sort(found.entries.begin(), found.entries.end(),
                   [&](const auto& a, const auto& b) { return sum(a) > sum(b); });
  found.entries.resize(std::min(most, found.entries.size()));
  std::vector<std::pair<std::string, std::vector<float>>> targets;
  for (const PhraseTable::Entry& entry : found.entries) {
    std::string text;
    for (WordId token : entry.tokens) text.append(text.empty() ? "" : " ").append(table.token(token));
    targets.emplace_back(text, std::vector<float>(entry.scores.begin(), entry.scores.end()));
  }
  return targets;
}

void bind_tables(nb::module_& module) {
  module.attr("PHRASE_TABLE_VERSION") = kPhraseTableFormat.version;
  module.def(
      "compile_phrase_table",
      [](nb::handle file, uint32_t scores, uint32_t target_factors, const std::string& delimiter,
         const std::string& scratch, nb::handle stream) {
        compile_phrase_table(read_lines(file), scores, target_factors, delimiter, scratch, write_to(stream));
      },
      ReleaseGil());
  nb::class_<PhraseTable>(module, "PhraseTable")
      .def(nb::init<const std::string&, uint32_t, bool>(), ReleaseGil())
      .def("__contains__", [](const PhraseTable& table,
                              std::string_view source) { return table.contains(PhraseKey(source)); })
      .def("best_targets", &best_targets)
      .def("targets", [](const PhraseTable& table, std::string_view source) {
        PhraseTable::Entries found;
        table.find(PhraseKey(source), found);
        std::vector<std::vector<std::string_view>> targets;
        for (const PhraseTable::Entry& entry : found.entries) {
          targets.emplace_back();
          for (WordId token : entry.tokens) targets.back().push_back(table.token(token));
        }
        return targets;
      });

  module.attr("REORDERING_TABLE_VERSION") = kReorderingTableFormat.version;
  module.def(
      "compile_reordering_table",
      [](nb::handle file, uint32_t columns, bool has_target, const std::string& scratch, nb::handle stream) {
        compile_reordering_table(read_lines(file), columns, has_target, scratch, write_to(stream));
      },
      ReleaseGil());
  nb::class_<ReorderingTable>(module, "ReorderingTable")
      .def(nb::init<const std::string&, uint32_t, bool>(), ReleaseGil())
      .def("find", [](const ReorderingTable& table, std::string_view source, std::string_view target) {
        const float* scores = table.find(PhraseKey(source), PhraseKey(target));
        return scores ? std::vector<float>(scores, scores + table.columns()) : std::vector<float>();
      });
}

void bind_model(nb::module_& module) {
  using Factors = std::vector<int>;
  using Columns = std::optional<ReorderingFeature::Columns>;
  using Index = std::optional<int>;

  nb::enum_<Reference>(module, "Reference").value("PHRASE", kPhrase).value("BLOCK", kBlock);
  nb::class_<TableFeature>(module, "TableFeature")
      .def(nb::init<std::shared_ptr<PhraseTable>, std::string, int, int, Factors, Factors, size_t>(),
           "table"_a, "name"_a, "first"_a, "score_count"_a, "input_factors"_a, "output_factors"_a, "limit"_a);
  nb::class_<LanguageModelFeature>(module, "LanguageModelFeature")
      .def(nb::init<std::shared_ptr<lm::Model>, int, int, bool>(), "model"_a, "first"_a, "factor"_a,
           "counts_unknown"_a);
  nb::class_<ReorderingFeature>(module, "ReorderingFeature")
      .def(nb::init<std::shared_ptr<ReorderingTable>, int, int, Index, Reference, Columns, Columns,
                    std::vector<float>>(),
           "table"_a, "first"_a, "input_factor"_a, "output_factor"_a.none(), "reference"_a,
           "backward"_a.none(), "forward"_a.none(), "default_scores"_a);
  nb::class_<Model>(module, "Model")
      .def(nb::init<std::vector<float>, std::unordered_map<std::string, float>, std::vector<TableFeature>,
                    std::vector<LanguageModelFeature>, std::vector<ReorderingFeature>, Index, Index, Index,
                    Index, Index>(),
           "weights"_a, "sparse_weights"_a, "tables"_a, "language_models"_a, "reorderings"_a,
           "distortion"_a.none(), "word_penalty"_a.none(), "phrase_penalty"_a.none(),
           "unknown_word_penalty"_a.none(), "preordering"_a.none());
}

void bind_input(nb::module_& module) {
  nb::class_<Range>(module, "Range").def(nb::init<int, int>());
  nb::class_<MarkedTranslation>(module, "MarkedTranslation").def(nb::init<Range, std::string, float>());
  nb::enum_<Markup>(module, "Markup")
      .value("INCLUSIVE", Markup::kInclusive)
      .value("EXCLUSIVE", Markup::kExclusive)
      .value("CONSTRAINT", Markup::kConstraint);
  nb::class_<Guess>(module, "Guess").def(nb::init<std::string, std::string, std::vector<DenseValue>>());
  nb::class_<Precedence>(module, "Precedence").def(nb::init<std::vector<float>, int>());
  nb::class_<Sentence>(module, "Sentence")
      .def(nb::init<std::vector<SourceWord>, std::vector<MarkedTranslation>, Markup, std::vector<int>,
                    std::vector<Range>, std::vector<std::vector<Guess>>, Precedence>(),
           "words"_a, "marked"_a, "markup"_a, "walls"_a, "zones"_a, "guesses"_a, "precedence"_a);
}

// Lets a T go to another process, as the tuple of its `fields`, which must be all of them in order.
template <class T, class... Fields>
nb::class_<T> pickled(nb::module_& module, const char* name, Fields T::*... fields) {
  return nb::class_<T>(module, name)
      .def("__getstate__", [fields...](const T& self) { return std::tuple(self.*fields...); })
      .def("__setstate__", [](T* self, const std::tuple<Fields...>& state) {
        std::apply([self](const Fields&... values) { new (self) T{values...}; }, state);
      });
}

// The texts, all dense values as floats, and the sparse values by the places of the translations with any.
auto columns(const Output& output) {
  std::vector<std::string> texts;
  std::vector<float> dense;
  std::map<size_t, std::map<std::string, float>> sparse;
  for (const Translation& translation : output.lists.at(0)) {
    if (!translation.values.sparse.empty()) sparse[texts.size()] = translation.values.sparse;
    texts.push_back(restore(translation.text));
    dense.insert(dense.end(), translation.values.dense.begin(), translation.values.dense.end());
  }
  return std::tuple(texts, nb::bytes(dense.data(), dense.size() * sizeof(float)), sparse);
}

void bind_output(nb::module_& module) {
  nb::enum_<Detail>(module, "Detail")
      .value("NO_PHRASES", Detail::kNoPhrases)
      .value("PHRASES", Detail::kPhrases)
      .value("PHRASE_VALUES", Detail::kPhraseValues);
  nb::enum_<Orientation>(module, "Orientation", nb::is_arithmetic())
      .value("MONOTONE", kMonotone)
      .value("SWAP", kSwap)
      .value("DISCONTINUOUS_LEFT", kDiscontinuousLeft)
      .value("DISCONTINUOUS_RIGHT", kDiscontinuousRight);
  nb::class_<ListOptions>(module, "ListOptions")
      .def(nb::init<size_t, bool, size_t>(), "size"_a, "distinct"_a, "derivations"_a);
  nb::class_<OutputOptions>(module, "OutputOptions")
      .def(nb::init<std::vector<ListOptions>, std::vector<int>, Detail, bool>(), "lists"_a, "factors"_a,
           "detail"_a, "search_graph"_a);
  pickled(module, "FeatureValues", &FeatureValues::dense, &FeatureValues::sparse, &FeatureValues::score)
      .def_ro("dense", &FeatureValues::dense)
      .def_ro("sparse", &FeatureValues::sparse)
      .def_ro("score", &FeatureValues::score);
  pickled(module, "TranslatedPhrase", &TranslatedPhrase::start, &TranslatedPhrase::end,
          &TranslatedPhrase::orientation, &TranslatedPhrase::text, &TranslatedPhrase::factors,
          &TranslatedPhrase::links, &TranslatedPhrase::unknown, &TranslatedPhrase::values)
      .def_ro("start", &TranslatedPhrase::start)
      .def_ro("end", &TranslatedPhrase::end)
      .def_prop_ro("orientation", [](const TranslatedPhrase& phrase) { return int{phrase.orientation}; })
      .def_ro("text", &TranslatedPhrase::text)
      .def_ro("factors", &TranslatedPhrase::factors)
      .def_ro("links", &TranslatedPhrase::links)
      .def_ro("unknown", &TranslatedPhrase::unknown)
      .def_ro("values", &TranslatedPhrase::values);
  pickled(module, "Translation", &Translation::text, &Translation::phrases, &Translation::values)
      .def_ro("text", &Translation::text)
      .def_ro("phrases", &Translation::phrases)
      .def_ro("values", &Translation::values);
  nb::class_<Output>(module, "Output")
      .def_ro("lists", &Output::lists)
      .def_prop_ro("is_empty", [](const Output& output) { return output.lists.at(0).empty(); })
      .def("columns", &columns)
      .def_ro("search_graph", &Output::search_graph);
}

void bind_search(nb::module_& module) {
  nb::class_<SearchOptions>(module, "SearchOptions")
      .def(nb::init<int, int, size_t, float, bool, size_t, size_t, bool>(), "distortion_limit"_a,
           "max_phrase_length"_a, "stack_size"_a, "beam_width"_a, "cube_pruning"_a, "pop_limit"_a,
           "diversity"_a, "drop_unknown"_a);
  nb::class_<Decoder>(module, "Decoder")
      .def(nb::init<Model, SearchOptions>())
      .def("translate", &Decoder::translate, ReleaseGil())
      .def("entries_within_limit", &Decoder::entries_within_limit);
}

}  // namespace

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.lm._native");
  nb::module_::import_("moses_ext.lattice._native");
  module.attr("MAX_FACTORS") = kMaxFactors;
  bind_tables(module);
  bind_model(module);
  bind_input(module);
  bind_output(module);
  bind_search(module);
}
