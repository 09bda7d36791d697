// Runs a trained network: stacked bidirectional LSTMs, then a linear layer for each word.
#pragma once

#include <cstdint>
#include <vector>

#include "base/span.hpp"
#include "network/matrix.hpp"
#include "network/quantized.hpp"

namespace tartib::network {

// inputs * weights + bias. Here and below, `W` is Weights or QuantizedWeights.
template <class W>
struct Affine {
  W weights;
  std::vector<float> bias;

  // Rows of weights.width() values.
  std::vector<float> apply(const float* inputs, size_t count) const;
};

template <class W>
struct Lstm {
  Affine<W> input;
  W recurrent;
};

template <class W>
class Network {
 public:
  // `lstms` holds, for each layer from the bottom up, the rightward LSTM and then the leftward one.
  Network(std::vector<Lstm<W>> lstms, Affine<W> output);

  size_t input_size() const { return lstms_.front().input.weights.rows(); }
  size_t output_size() const { return output_.bias.size(); }

  // `inputs` has a row for each word of the sentences, whose lengths are given. Writes a row of output_size()
  // values for each word.
  void run(const float* inputs, Span<uint32_t> lengths, unsigned threads, float* outputs) const;

 private:
  void run_group(const float* inputs, Span<uint32_t> lengths, size_t words, float* outputs) const;

  std::vector<Lstm<W>> lstms_;
  Affine<W> output_;
};

}  // namespace tartib::network
