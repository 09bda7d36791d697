#include <nanobind/stl/tuple.h>

#include <algorithm>
#include <numeric>

#include "network/arrays.hpp"
#include "network/lstm_cell.hpp"
#include "network/network.hpp"

using namespace tartib;
using namespace tartib::network;
using namespace nb::literals;

namespace {

using Vector = Array<const float, nb::ndim<1>>;

template <class W>
W weights_of(const Matrix& matrix) {
  require(matrix.size() > 0);
  return {matrix.data(), matrix.shape(0), matrix.shape(1)};
}

template <class W>
Affine<W> affine_of(const Matrix& weights, const Vector& bias) {
  require(weights.shape(1) == bias.size());
  return {weights_of<W>(weights), {bias.data(), bias.data() + bias.size()}};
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

// Both work on position `t` of arrays that are (direction, position, sentence, feature). Cells and states
// have a further position, of zeros, before the first.
template <class T>
void bind_lstm_steps(nb::module_& module) {
  using Layer = Array<T, nb::shape<2, -1, -1, -1>>;
  static constexpr auto check = [](const Layer& array, size_t positions, size_t sentences, size_t features) {
    require(array.shape(1) == positions && array.shape(2) == sentences && array.shape(3) == features);
  };
  module.def(
      "lstm_step",
      [](size_t t, const Layer& gates, const Layer& cells, const Layer& states) {
        const size_t length = gates.shape(1), batch = gates.shape(2), size = gates.shape(3) / 4;
        require(t < length);
        for (const Layer* array : {&cells, &states}) check(*array, length + 1, batch, size);
        for (const int side : {0, 1}) {
          for (size_t i = 0; i < batch; ++i) {
            lstm_step(size, &gates(side, t, i, 0), &cells(side, t, i, 0), &cells(side, t + 1, i, 0),
                      &states(side, t + 1, i, 0));
          }
        }
      },
      "t"_a, "gates"_a.noconvert(), "cells"_a.noconvert(), "states"_a.noconvert());
  module.def(
      "lstm_step_back",
      [](size_t t, const Layer& gates, const Layer& cells, const Layer& d_states, const Layer& d_cells,
         const Layer& d_gates) {
        const size_t length = gates.shape(1), batch = gates.shape(2), size = gates.shape(3) / 4;
        require(t < length);
        check(cells, length + 1, batch, size);
        check(d_states, length, batch, size);
        check(d_cells, 1, batch, size);
        check(d_gates, length, batch, 4 * size);
        for (const int side : {0, 1}) {
          for (size_t i = 0; i < batch; ++i) {
            lstm_step_back(size, &gates(side, t, i, 0), &cells(side, t, i, 0), &cells(side, t + 1, i, 0),
                           &d_states(side, t, i, 0), &d_cells(side, 0, i, 0), &d_gates(side, t, i, 0));
          }
        }
      },
      "t"_a, "gates"_a.noconvert(), "cells"_a.noconvert(), "d_states"_a.noconvert(), "d_cells"_a.noconvert(),
      "d_gates"_a.noconvert());
}

template <class W>
void bind_network(nb::module_& module, const char* name) {
  nb::class_<Network<W>>(module, name)
      .def(
          "__init__",
          [](Network<W>* self, const std::vector<std::tuple<Matrix, Vector, Matrix>>& layers, Matrix weights,
             Vector bias) {
            std::vector<Lstm<W>> lstms;
            for (const auto& [input, gate_bias, recurrent] : layers) {
              lstms.push_back({affine_of<W>(input, gate_bias), weights_of<W>(recurrent)});
            }
            new (self) Network<W>(std::move(lstms), affine_of<W>(weights, bias));
          },
          "lstms"_a, "weights"_a, "bias"_a)
      .def(
          "run",
          [](const Network<W>& self, const Matrix& inputs, const std::vector<uint32_t>& lengths,
             unsigned threads, const Array<float>& outputs) {
            const size_t words = std::accumulate(lengths.begin(), lengths.end(), size_t{0});
            require(inputs.shape(0) == words && inputs.shape(1) == self.input_size());
            require(outputs.shape(0) == words && outputs.shape(1) == self.output_size());
            self.run(inputs.data(), lengths, threads, outputs.data());
          },
          "inputs"_a, "lengths"_a, "threads"_a, "outputs"_a.noconvert(), ReleaseGil());
}

}  // namespace

TARTIB_MODULE(module) {
  bind_network<Weights>(module, "Network");
  bind_network<QuantizedWeights>(module, "QuantizedNetwork");
  bind_lstm_steps<float>(module);
  bind_lstm_steps<double>(module);
  module.def("scatter_add", &scatter_add, "sums"_a.noconvert(), "places"_a, "rows"_a);
}
