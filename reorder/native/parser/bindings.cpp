#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include <numeric>

#include "parser/search.hpp"
#include "parser/tagger.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::parser;
using namespace nb::literals;

namespace {

template <class T, class Shape = nb::ndim<2>>
using Array = nb::ndarray<T, Shape, nb::c_contig, nb::device::cpu>;
using Matrix = Array<const float>;
using Vector = Array<const float, nb::ndim<1>>;

void require(bool fits) {
  if (!fits) throw nb::value_error("an array has the wrong shape");
}

Weights weights_of(const Matrix& matrix) {
  require(matrix.size() > 0);
  return {matrix.data(), matrix.shape(0), matrix.shape(1)};
}

Affine affine_of(const Matrix& weights, const Vector& bias) {
  require(weights.shape(1) == bias.size());
  return {weights_of(weights), {bias.data(), bias.data() + bias.size()}};
}

void bind_network(nb::module_& module) {
  nb::class_<Network>(module, "Network")
      .def(
          "__init__",
          [](Network* self, const std::vector<std::tuple<Matrix, Vector, Matrix>>& layers, Matrix weights,
             Vector bias) {
            std::vector<Lstm> lstms;
            for (const auto& [input, gate_bias, recurrent] : layers) {
              lstms.push_back({affine_of(input, gate_bias), weights_of(recurrent)});
            }
            new (self) Network(std::move(lstms), affine_of(weights, bias));
          },
          "lstms"_a, "weights"_a, "bias"_a)
      .def(
          "tag",
          [](const Network& self, const Matrix& inputs, const std::vector<uint32_t>& lengths,
             unsigned threads, const Array<float>& costs) {
            const size_t words = std::accumulate(lengths.begin(), lengths.end(), size_t{0});
            require(inputs.shape(0) == words && inputs.shape(1) == self.input_size());
            require(costs.shape(0) == words && costs.shape(1) == self.tag_count());
            self.tag(inputs.data(), lengths, threads, costs.data());
          },
          "inputs"_a, "lengths"_a, "threads"_a, "costs"_a.noconvert(), ReleaseGil());
}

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
                                      {tag_cost, per_span, per_word}, threads, check_interrupt)) {
              results.emplace_back(std::move(found.derivation), found.spanning);
            }
            return results;
          },
          "sentences"_a, "costs"_a, "beams"_a, "threads"_a, ReleaseGil());
}

}  // namespace

NB_MODULE(_native, module) {
  translate_errors();
  nb::module_::import_("reorder.ccg");  // for Category and Derivation
  bind_network(module);
  bind_search(module);
}
