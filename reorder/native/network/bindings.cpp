#include <nanobind/stl/tuple.h>

#include <algorithm>
#include <numeric>

#include "network/arrays.hpp"
#include "network/network.hpp"

using namespace tartib;
using namespace tartib::network;
using namespace nb::literals;

namespace {

using Vector = Array<const float, nb::ndim<1>>;

Weights weights_of(const Matrix& matrix) {
  require(matrix.size() > 0);
  return {matrix.data(), matrix.shape(0), matrix.shape(1)};
}

Affine affine_of(const Matrix& weights, const Vector& bias) {
  require(weights.shape(1) == bias.size());
  return {weights_of(weights), {bias.data(), bias.data() + bias.size()}};
}

void scatter_add(const Array<float>& sums, const Array<const int, nb::ndim<1>>& places, const Matrix& rows) {
  const size_t width = sums.shape(1);
  require(rows.shape(0) == places.size() && rows.shape(1) == width);
  for (size_t row = 0; row < places.size(); ++row) {
    require(static_cast<size_t>(places(row)) < sums.shape(0));
    const float* values = rows.data() + row * width;
    float* sum = sums.data() + places(row) * width;
    std::transform(values, values + width, sum, sum, std::plus<>());
  }
}

}  // namespace

TARTIB_MODULE(module) {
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
          "run",
          [](const Network& self, const Matrix& inputs, const std::vector<uint32_t>& lengths,
             unsigned threads, const Array<float>& outputs) {
            const size_t words = std::accumulate(lengths.begin(), lengths.end(), size_t{0});
            require(inputs.shape(0) == words && inputs.shape(1) == self.input_size());
            require(outputs.shape(0) == words && outputs.shape(1) == self.output_size());
            self.run(inputs.data(), lengths, threads, outputs.data());
          },
          "inputs"_a, "lengths"_a, "threads"_a, "outputs"_a.noconvert(), ReleaseGil());
  module.def("scatter_add", &scatter_add, "sums"_a.noconvert(), "places"_a, "rows"_a);
}
