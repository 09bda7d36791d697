#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include <cstring>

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

LabelledBatch labelled_batch(std::vector<std::string> texts, const nb::bytes& rows, ParseCounts counts) {
  LabelledBatch batch{std::move(texts), std::vector<LabelId>(rows.size() / sizeof(LabelId)), counts};
  if (!batch.rows.empty()) std::memcpy(batch.rows.data(), rows.data(), batch.rows.size() * sizeof(LabelId));
  return batch;
}

// Both kinds of batch can be pickled, to go between processes.
void bind_batches(nb::module_& module) {
  using Entries = std::vector<std::tuple<uint64_t, uint64_t, std::string>>;
  using Derivations = std::tuple<std::string, std::string, Entries, std::vector<std::string>>;
  nb::class_<DerivationBatch>(module, "DerivationBatch")
      .def("__getstate__",
           [](const DerivationBatch& self) {
             Entries entries;
             for (const auto& [sentence, line, text] : self.entries)
               entries.emplace_back(sentence, line, text);
             return Derivations(self.corpus_name, self.file_name, entries, self.sentences);
           })
      .def("__setstate__", [](DerivationBatch* self, const Derivations& state) {
        new (self) DerivationBatch{std::get<0>(state), std::get<1>(state), {}, std::get<3>(state)};
        for (const auto& [sentence, line, text] : std::get<2>(state))
          self->entries.push_back({sentence, line, text});
      });

  using Labels = std::tuple<std::vector<std::string>, nb::bytes, uint64_t, uint64_t, uint64_t>;
  nb::class_<LabelledBatch>(module, "LabelledBatch")
      .def("__init__",
           [](LabelledBatch* self, std::vector<std::string> texts, const nb::bytes& rows) {
             new (self) LabelledBatch(labelled_batch(std::move(texts), rows, {}));
           })
      .def("__getstate__",
           [](const LabelledBatch& self) {
             return Labels(self.texts, nb::bytes(self.rows.data(), self.rows.size() * sizeof(LabelId)),
                           self.counts.spanning, self.counts.fragmented, self.counts.failed);
           })
      .def("__setstate__", [](LabelledBatch* self, const Labels& state) {
        const auto& [texts, rows, spanning, fragmented, failed] = state;
        new (self) LabelledBatch(labelled_batch(texts, rows, {spanning, fragmented, failed}));
      });

  nb::class_<MatchedDerivations>(module, "MatchedDerivations")
      .def(
          "__init__",
          [](MatchedDerivations* self, const Corpus& corpus, nb::handle file) {
            new (self) MatchedDerivations(corpus, AutoReader(read_lines(file)));
          },
          nb::keep_alive<1, 2>())
      .def("next_batch", &MatchedDerivations::next_batch, ReleaseGil());
  module.def(
      "label_batch",
      [](const DerivationBatch& batch, size_t max_length, nb::handle supertagger) {
        const Supertagger call = [supertagger](const Sentences& sentences) {
          const nb::gil_scoped_acquire gil;
          return nb::cast<Sentences>(supertagger(sentences));
        };
        return label_batch(batch, max_length, call, fold_case);
      },
      ReleaseGil());
}

}  // namespace

TARTIB_MODULE(module) {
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

  bind_batches(module);
  nb::class_<SpanLabels>(module, "SpanLabels")
      .def(nb::init<const Corpus&, size_t, const std::string&>(), nb::keep_alive<1, 2>())
      .def(nb::init<const Corpus&, const std::string&>(), nb::keep_alive<1, 2>())
      .def_prop_ro("_max_length", &SpanLabels::max_length)
      .def("_add", &SpanLabels::add, ReleaseGil())
      .def("_finish", &SpanLabels::finish)
      .def("save", &save_to<SpanLabels>, "stream"_a)
      .def("labels", &label_texts<&SpanLabels::labels>, "sentence"_a, "start"_a, "end"_a)
      .def("supertags", &label_texts<&SpanLabels::supertags>, "sentence"_a, "start"_a, "end"_a)
      .def_prop_ro("spanning", [](const SpanLabels& self) { return self.counts().spanning; })
      .def_prop_ro("fragmented", [](const SpanLabels& self) { return self.counts().fragmented; })
      .def_prop_ro("failed", [](const SpanLabels& self) { return self.counts().failed; });
}
