// Runs the supertagger's network: stacked bidirectional LSTMs, then a score for each word and category.
#pragma once

#include <cstdint>
#include <vector>

#include "base/span.hpp"
#include "parser/matrix.hpp"

namespace tartib::parser {

// inputs * weights + bias.
struct Affine {
  Weights weights;
  std::vector<float> bias;

  // Rows of weights.width() values.
  std::vector<float> apply(const float* inputs, size_t count) const;
};

struct Lstm {
  Affine input;
  Weights recurrent;
};

class Network {
 public:
  // `lstms` holds, for each layer from the bottom up, the rightward LSTM and then the leftward one.
  Network(std::vector<Lstm> lstms, Affine output);

  size_t input_size() const { return lstms_.front().input.weights.rows(); }
  size_t tag_count() const { return output_.bias.size(); }

  // `inputs` has a row for each word of the sentences, whose lengths are given. Writes a row of tag_count()
  // costs for each word: the natural log of how many times likelier the word's best tag is.
  void tag(const float* inputs, Span<uint32_t> lengths, unsigned threads, float* costs) const;

 private:
  void tag_group(const float* inputs, Span<uint32_t> lengths, size_t words, float* costs) const;

  std::vector<Lstm> lstms_;
  Affine output_;
};

}  // namespace tartib::parser
