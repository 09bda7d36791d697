#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "phrases/extended_table.hpp"
#include "phrases/pair_links.hpp"
#include "phrases/reordering_table.hpp"
#include "phrases/training.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace nb::literals;

namespace {

nb::list oriented_pairs(const AlignedCorpus& corpus, size_t sentence, int max_length) {
  if (sentence >= corpus.size()) throw nb::index_error();
  AlignmentGrid grid;
  grid.load(corpus, sentence, max_length);
  const auto range = [](Interval span) { return std::pair(span.first, span.last + 1); };
  nb::list pairs;
  for (const PhrasePair& pair : grid.pairs()) {
    const auto unless_last = [&](int orientation) {
      return pair.target.last + 1 < grid.target_size() ? std::optional(orientation) : std::nullopt;
    };
    pairs.append(std::tuple(
        range(pair.source), range(pair.target),
        std::tuple(int{backward_orientation(grid, pair, false)}, unless_last(forward_orientation(grid, pair)),
                   int{backward_orientation(grid, pair, true)},
                   unless_last(forward_block_orientation(grid, pair)))));
  }
  return pairs;
}

std::string to_string(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
nb::bytes to_bytes(const std::string& text) { return nb::bytes(text.data(), text.size()); }

// Records go between processes as files, and the two small types as pickles.
void bind_trainer(nb::module_& module) {
  nb::class_<RecordRange>(module, "RecordRange")
      .def("__getstate__",
           [](const RecordRange& range) { return std::pair(to_bytes(range.from), to_bytes(range.to)); })
      .def("__setstate__", [](RecordRange* self, const std::pair<nb::bytes, nb::bytes>& state) {
        new (self) RecordRange{to_string(state.first), to_string(state.second)};
      });
  using Counted = std::pair<uint64_t, decltype(CountsOfCounts::with_count)>;
  nb::class_<CountsOfCounts>(module, "CountsOfCounts")
      .def(nb::init<>())
      .def_ro("pairs", &CountsOfCounts::pairs)
      .def("add", &CountsOfCounts::operator+=)
      .def("__getstate__", [](const CountsOfCounts& self) { return Counted(self.pairs, self.with_count); })
      .def("__setstate__", [](CountsOfCounts* self, const Counted& state) {
        new (self) CountsOfCounts{state.first, state.second};
      });
  nb::class_<PhraseProbability>(module, "PhraseProbability")
      .def(nb::init<Smoothing, const CountsOfCounts&>())
      .def_prop_ro("fell_back", &PhraseProbability::fell_back);
  nb::class_<TablePruning>(module, "TablePruning")
      .def(nb::init<std::array<double, 4>, size_t, double, uint64_t, std::vector<size_t>>());

  nb::class_<Trainer>(module, "Trainer")
      .def(nb::init<const AlignedCorpus&, const Job&>(), nb::keep_alive<1, 2>())
      .def("extract", &Trainer::extract, ReleaseGil())
      .def("target_ranges", &Trainer::target_ranges, ReleaseGil())
      .def("count_targets", &Trainer::count_targets, ReleaseGil())
      .def("source_ranges", &Trainer::source_ranges, ReleaseGil())
      .def("score",
           [](const Trainer& self, const SortedRecords& by_source, const std::vector<RecordRange>& ranges,
              const LexicalTable& lexicon, const PhraseProbability& probability, const TablePruning& pruning,
              bool extended, const std::vector<PairTable*>& tables, const nb::list& streams) {
             std::vector<Sink> sinks;
             for (const nb::handle stream : streams) sinks.push_back(write_to(stream));
             const nb::gil_scoped_release release;
             return self.score(by_source, ranges, lexicon, probability, pruning, extended, tables, sinks);
           });
}

}  // namespace

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.text");
  nb::module_::import_("moses_ext.sorting._native");
  module.attr("LONGEST_PHRASE") = kLongestPhrase;

  nb::class_<AlignedCorpus>(module, "AlignedCorpus")
      .def(
          "__init__",
          [](AlignedCorpus* self, const Corpus& source, const Corpus& target, nb::handle file,
             const std::string& scratch) {
            const nb::gil_scoped_release release;
            new (self) AlignedCorpus(source, target, read_lines(file), scratch);
          },
          nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def_static("_load", &AlignedCorpus::load, nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>())
      .def("_save", &save_to<AlignedCorpus>)
      .def("_check_links", &AlignedCorpus::check_links)
      .def_prop_ro("source", &AlignedCorpus::source, nb::rv_policy::reference)
      .def_prop_ro("target", &AlignedCorpus::target, nb::rv_policy::reference)
      .def_prop_ro("name", &AlignedCorpus::name, "The name of the alignment file.")
      .def_prop_ro("skipped", &AlignedCorpus::skipped, "How many sentence pairs have an empty side.")
      .def("links",
           [](const AlignedCorpus& corpus, size_t sentence) {
             if (sentence >= corpus.size()) throw nb::index_error();
             std::vector<std::pair<uint32_t, uint32_t>> links;
             for (const Link& link : corpus.links(sentence)) links.emplace_back(link.source, link.target);
             return links;
           })
      .def("__len__", &AlignedCorpus::size);

  module.def("oriented_pairs", &oriented_pairs);

  nb::class_<LexicalTable>(module, "LexicalTable")
      .def("__init__",
           [](LexicalTable* self, const AlignedCorpus& corpus, const Job& job, nb::handle f2e,
              nb::handle e2f) {
             const nb::gil_scoped_release release;
             new (self) LexicalTable(corpus, job, write_to(f2e), write_to(e2f));
           })
      .def_static("load", &LexicalTable::load, ReleaseGil())
      .def("save", &save_to<LexicalTable>);

  nb::enum_<Smoothing>(module, "Smoothing")
      .value("NONE", Smoothing::kNone)
      .value("GOOD_TURING", Smoothing::kGoodTuring)
      .value("KNESER_NEY", Smoothing::kKneserNey);
  nb::enum_<Neighbours>(module, "Neighbours")
      .value("WBE", Neighbours::kWords)
      .value("PHRASE", Neighbours::kPhrases)
      .value("HIER", Neighbours::kHierarchical);

  nb::class_<PairTable>(module, "PairTable").def("finish", &PairTable::finish, ReleaseGil());
  nb::class_<ExtendedTable, PairTable>(module, "ExtendedTable").def(nb::init<>());
  nb::class_<ReorderingTable, PairTable>(module, "ReorderingTable")
      .def("__init__",
           [](ReorderingTable* self, Neighbours neighbours, std::array<int, kOrientations> columns,
              bool backward, bool forward, bool by_target) {
             new (self) ReorderingTable({neighbours, columns, backward, forward, by_target});
           });

  bind_trainer(module);
}
