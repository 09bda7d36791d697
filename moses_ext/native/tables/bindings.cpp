#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/tuple.h>

#include <numeric>

#include "tables/updated.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::tables;

namespace {

std::string text_of(const PhraseTable::Entry& entry) {
  std::string text;
  for (std::string_view token : entry.tokens) text.append(text.empty() ? "" : " ").append(token);
  return text;
}

std::vector<float> scores_of(const PhraseTable::Entry& entry) {
  return {entry.scores.begin(), entry.scores.end()};
}

// The `most` entries with the highest product of scores, as their text and their logarithms.
auto best_targets(const PhraseTable& table, std::string_view source, size_t most) {
  PhraseTable::Entries found;
  table.find(table.key(source), found);
  const auto sum = [](const PhraseTable::Entry& e) {
    return std::accumulate(e.scores.begin(), e.scores.end(), 0.f);
  };
  std::stable_sort(found.entries.begin(), found.entries.end(),
                   [&](const auto& a, const auto& b) { return sum(a) > sum(b); });
  found.entries.resize(std::min(most, found.entries.size()));
  std::vector<std::pair<std::string, std::vector<float>>> targets;
  for (const auto& entry : found.entries) targets.emplace_back(text_of(entry), scores_of(entry));
  return targets;
}

auto entries(const PhraseTable& table, std::string_view source) {
  PhraseTable::Entries found;
  table.find(table.key(source), found);
  std::vector<std::tuple<std::string, std::vector<float>, std::string_view, std::string_view>> fields;
  for (const auto& entry : found.entries) {
    fields.emplace_back(text_of(entry), scores_of(entry), entry.links, entry.sparse_scores);
  }
  return fields;
}

}  // namespace

TARTIB_MODULE(module) {
  module.attr("MAX_FACTORS") = kMaxFactors;
  module.attr("PHRASE_TABLE_VERSION") = kPhraseTableFormat.version;
  module.def(
      "compile_phrase_table",
      [](nb::handle file, uint32_t scores, uint32_t target_factors, const std::string& delimiter,
         bool quantize, const std::string& scratch, nb::handle stream) {
        compile_phrase_table(read_lines(file), {scores, target_factors}, delimiter, quantize, scratch,
                             write_to(stream));
      },
      ReleaseGil());
  nb::class_<PhraseTable>(module, "PhraseTable")
      .def("__contains__", [](const PhraseTable& table,
                              std::string_view source) { return table.contains(table.key(source)); })
      .def("best_targets", &best_targets)
      .def("entries", &entries)
      .def("targets", [](const PhraseTable& table, std::string_view source) {
        PhraseTable::Entries found;
        table.find(table.key(source), found);
        std::vector<std::vector<std::string_view>> targets;
        for (const auto& entry : found.entries)
          targets.emplace_back(entry.tokens.begin(), entry.tokens.end());
        return targets;
      });
  nb::class_<PhraseIndex, PhraseTable>(module, "PhraseIndex")
      .def(
          "__init__",
          [](PhraseIndex* self, const std::string& path, uint32_t scores, uint32_t target_factors,
             bool trusted) { new (self) PhraseIndex(path, {scores, target_factors}, trusted); },
          ReleaseGil());

  module.attr("REORDERING_TABLE_VERSION") = kReorderingTableFormat.version;
  module.def(
      "compile_reordering_table",
      [](nb::handle file, uint32_t columns, bool has_target, bool quantize, const std::string& scratch,
         nb::handle stream) {
        compile_reordering_table(read_lines(file), {columns, has_target}, quantize, scratch,
                                 write_to(stream));
      },
      ReleaseGil());
  nb::class_<ReorderingTable>(module, "ReorderingTable")
      .def("find", [](const ReorderingTable& table, std::string_view source, std::string_view target) {
        Arena arena;
        const float* scores = table.find(table.key(source), table.key(target), arena);
        return scores ? std::vector<float>(scores, scores + table.columns()) : std::vector<float>();
      });
  nb::class_<ReorderingIndex, ReorderingTable>(module, "ReorderingIndex")
      .def(
          "__init__",
          [](ReorderingIndex* self, const std::string& path, uint32_t columns, bool has_target,
             bool trusted) { new (self) ReorderingIndex(path, {columns, has_target}, trusted); },
          ReleaseGil());

  nb::class_<UpdatedPhraseTable, PhraseTable>(module, "UpdatedPhraseTable")
      .def(nb::init<std::shared_ptr<PhraseIndex>, std::shared_ptr<PhraseIndex>>());
  nb::class_<UpdatedReorderingTable, ReorderingTable>(module, "UpdatedReorderingTable")
      .def(nb::init<std::shared_ptr<ReorderingIndex>, std::shared_ptr<ReorderingIndex>>());
}
