#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "network/arrays.hpp"
#include "parser/search.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::network;
using namespace tartib::parser;
using namespace nb::literals;

namespace {

void bind_search(nb::module_& module) {
  module.attr("NAT") = kNat;
  module.attr("MAX_WORDS") = kMaxWords;
  nb::class_<Grammar>(module, "Search")
      .def(
          "__init__",
          [](Grammar* self, std::vector<Category> categories, Array<const int32_t, nb::shape<-1, 5>> table) {
            std::vector<Production> rules;
            for (size_t i = 0; i < table.shape(0); ++i) {
              rules.push_back({table(i, 0), table(i, 1), table(i, 2), table(i, 3), table(i, 4)});
            }
            new (self) Grammar(std::move(categories), std::move(rules));
          },
          "categories"_a, "rules"_a)
      .def(
          "parse",
          [](const Grammar& self, const std::vector<std::vector<std::string>>& sentences, const Matrix& costs,
             std::tuple<float, uint32_t, uint32_t> beams, unsigned threads) {
            size_t words = 0;
            for (const auto& sentence : sentences) words += sentence.size();
            require(costs.shape(0) == words && threads > 0);
            const auto [tag_cost, per_span, per_word] = beams;
            std::vector<std::pair<Derivation, bool>> results;
            for (Parse& found : parse(self, sentences, costs.data(), costs.shape(1),
                                      {tag_cost, per_span, per_word}, threads)) {
              results.emplace_back(std::move(found.derivation), found.spanning);
            }
            return results;
          },
          "sentences"_a, "costs"_a, "beams"_a, "threads"_a, ReleaseGil());
}

}  // namespace

TARTIB_MODULE(module) {
  nb::module_::import_("reorder.ccg");  // for Category and Derivation
  bind_search(module);
}
