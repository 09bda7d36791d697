#include <nanobind/stl/pair.h>

#include <numeric>

#include "tables/phrase_table.hpp"
#include "tables/reordering_table.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::tables;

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

}  // namespace

TARTIB_MODULE(module) {
  module.attr("MAX_FACTORS") = kMaxFactors;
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
