#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "decoder/decoder.hpp"
#include "decoder/input_paths.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::decoder;
using namespace tartib::features;
using namespace nb::literals;

namespace {

using Floats = nb::ndarray<const float, nb::c_contig, nb::device::cpu>;

void bind_model(nb::module_& module) {
  nb::class_<DecodingStep>(module, "DecodingStep")
      .def(nb::init<Table, bool, std::vector<int>>(), "table"_a, "generates"_a, "factors_so_far"_a);
  nb::class_<Path>(module, "Path").def(nb::init<std::vector<DecodingStep>, bool>(), "steps"_a, "backs_off"_a);
  nb::class_<Model>(module, "Model")
      .def(nb::init<Weights, std::vector<Path>, std::vector<Factory>>(), "weights"_a, "paths"_a,
           "features"_a);
}

void bind_input(nb::module_& module) {
  nb::class_<Range>(module, "Range").def(nb::init<int, int>());
  nb::class_<MarkedTranslation>(module, "MarkedTranslation").def(nb::init<Range, std::string, float>());
  nb::enum_<Markup>(module, "Markup")
      .value("INCLUSIVE", Markup::kInclusive)
      .value("EXCLUSIVE", Markup::kExclusive)
      .value("CONSTRAINT", Markup::kConstraint)
      .value("TERMS", Markup::kTerms);
  nb::class_<Guess>(module, "Guess").def(nb::init<SourceWord, std::string, std::vector<DenseValue>>());
  nb::class_<Arc>(module, "Arc").def(nb::init<Range, std::vector<DenseValue>>());
  nb::class_<Sentence>(module, "Sentence")
      .def(
          "__init__",
          [](Sentence* self, std::vector<SourceWord> words, std::vector<MarkedTranslation> marked,
             Markup markup, std::vector<int> walls, std::vector<Range> zones,
             std::vector<std::vector<Guess>> guesses) {
            new (self) Sentence{{std::move(words), {}, {}}, std::move(marked),  markup, std::move(walls),
                                std::move(zones),           std::move(guesses), {},     false};
          },
          "words"_a, "marked"_a, "markup"_a, "walls"_a, "zones"_a, "guesses"_a)
      .def("set_arcs", &set_arcs, "arcs"_a, "is_confusion_network"_a)
      .def("annotate", [](Sentence& self, const std::string& feature, Floats values) {
        self.annotations[feature].assign(values.data(), values.data() + values.size());
      });
}

// Lets a T be made from its `fields`, which must be all of them in order, and go to another process as those.
template <class T, class... Fields>
nb::class_<T> pickled(nb::module_& module, const char* name, Fields T::*... fields) {
  return nb::class_<T>(module, name)
      .def("__init__", [](T* self, const Fields&... values) { new (self) T{values...}; })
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
  pickled(module, "Translation", &Translation::text, &Translation::phrases, &Translation::values,
          &Translation::is_proposed)
      .def_ro("input_path", &Translation::input_path)
      .def_ro("is_proposed", &Translation::is_proposed)
      .def_ro("text", &Translation::text)
      .def_ro("phrases", &Translation::phrases)
      .def_ro("values", &Translation::values);
  nb::class_<Output>(module, "Output")
      .def_ro("lists", &Output::lists)
      .def_prop_ro("is_empty", [](const Output& output) { return output.lists.at(0).empty(); })
      .def("first_list", [](const Output& output) { return output.lists.at(0); })
      .def("columns", &columns)
      .def("propose",
           [](Output& self, const std::string& text, const std::string& links, int length) {
             std::vector<Translation>& list = self.lists.at(0);
             list.push_back(make_proposal(text, links, length, list.at(0).values.dense.size()));
           })
      .def("rescore",
           [](Output& self, int first, const std::vector<float>& weights, Floats values) {
             if (values.size() != self.lists.at(0).size() * weights.size())
               throw nb::value_error("wrong size");
             rescore(self.lists.at(0), first, weights, {values.data(), values.size()});
           })
      .def("keep", &Output::keep)
      .def("cut", &Output::cut)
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
      .def(
          "phrase_pairs",
          [](Decoder& self, const Sentence& sentence) {
            std::vector<std::tuple<int, int, std::string, std::string>> pairs;
            for (TranslatedPhrase& pair : self.phrase_pairs(sentence)) {
              pairs.emplace_back(pair.start, pair.end, std::move(pair.text), std::move(pair.links));
            }
            return pairs;
          },
          ReleaseGil())
      .def("entries_within_limit", &Decoder::entries_within_limit);
}

}  // namespace

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.features._native");
  nb::module_::import_("moses_ext.lattice._native");
  bind_model(module);
  bind_input(module);
  bind_output(module);
  bind_search(module);
}
