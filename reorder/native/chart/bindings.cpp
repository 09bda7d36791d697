#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "chart/labels.hpp"
#include "chart/listing.hpp"
#include "chart/span_labels.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace nb::literals;

namespace {

void check_span(size_t start, size_t end, size_t words, size_t max_length = SIZE_MAX) {
  if (start >= end || end > words) throw nb::index_error("not a span of the sentence");
  if (end - start > max_length) throw nb::index_error("the span is longer than max_length");
}

std::string fold_case(const std::string& word) {
  const nb::gil_scoped_acquire gil;
  return nb::cast<std::string>(nb::cast(word).attr("casefold")());
}

template <auto query>
auto label_texts(const SpanLabels& self, size_t sentence, size_t start, size_t end) {
  check_span(start, end, sentence < self.corpus().size() ? self.corpus()[sentence].size() : 0);
  std::vector<Label> labels;
  (self.*query)(sentence, start, end, labels);
  std::vector<std::pair<std::string_view, size_t>> texts;
  for (const Label& label : labels) texts.emplace_back(self.text(label.id), label.length);
  return texts;
}

}  // namespace

NB_MODULE(_native, module) {
  translate_errors();
  nb::module_::import_("moses_ext.text");
  nb::module_::import_("reorder.ccg");

  nb::class_<Chart>(module, "Chart", "All derivations equivalent to the given one, for short spans.")
      .def(
          "__init__",
          [](Chart* self, const Derivation& derivation, size_t max_length) {
            if (max_length == 0) throw nb::value_error("max_length must be at least 1");
            new (self) Chart(derivation, max_length);
          },
          "derivation"_a, nb::kw_only(), "max_length"_a = 7)
      .def("__len__", &Chart::size)
      .def(
          "categories",
          [](const Chart& self, size_t start, size_t end) {
            check_span(start, end, self.size(), self.max_length());
            return self.categories(start, end);
          },
          "start"_a, "end"_a)
      .def(
          "labels",
          [](const Chart& self, size_t start, size_t end) {
            check_span(start, end, self.size());
            std::vector<std::pair<Category, size_t>> labels;
            for (const auto& [from, to, label] : get_labels(self, start, end))
              labels.emplace_back(label, to - from);
            return labels;
          },
          "start"_a, "end"_a);

  module.def(
      "list_labels",
      [](nb::handle file, size_t max_length, unsigned threads, nb::handle stream) {
        const ListingCounts counts =
            list_labels(AutoReader(read_lines(file)), max_length, threads, write_to(stream));
        return std::tuple(counts.sentences, counts.unparsed, counts.spans, counts.single);
      },
      "derivations"_a, "max_length"_a, "threads"_a, "stream"_a, ReleaseGil());

  nb::class_<SpanLabels>(module, "SpanLabels", "The CCG labels of all the short spans of a corpus.")
      .def(
          "__init__",
          [](SpanLabels* self, const Corpus& corpus, nb::handle file, nb::handle supertagger,
             const std::string& scratch, size_t max_length, unsigned threads) {
            const nb::gil_scoped_release release;
            const Supertagger call = [supertagger](const Sentences& sentences) {
              const nb::gil_scoped_acquire gil;
              return nb::cast<Sentences>(supertagger(sentences));
            };
            new (self) SpanLabels(corpus, AutoReader(read_lines(file)),
                                  {max_length, threads, scratch, call, fold_case});
          },
          "corpus"_a, "derivations"_a, nb::kw_only(), "supertagger"_a, "scratch"_a, "max_length"_a = 7,
          "threads"_a = 1, nb::keep_alive<1, 2>())
      .def_static(
          "load",
          [](const Corpus& corpus, const std::string& path, const std::string& scratch) {
            return new SpanLabels(corpus, path, scratch);
          },
          "corpus"_a, "path"_a, nb::kw_only(), "scratch"_a, nb::keep_alive<0, 1>())
      .def(
          "save", [](const SpanLabels& self, nb::handle stream) { self.save(write_to(stream)); }, "stream"_a)
      .def("labels", &label_texts<&SpanLabels::labels>, "sentence"_a, "start"_a, "end"_a)
      .def("supertags", &label_texts<&SpanLabels::supertags>, "sentence"_a, "start"_a, "end"_a)
      .def_prop_ro("spanning", [](const SpanLabels& self) { return self.counts().spanning; })
      .def_prop_ro("fragmented", [](const SpanLabels& self) { return self.counts().fragmented; })
      .def_prop_ro("failed", [](const SpanLabels& self) { return self.counts().failed; });
}
