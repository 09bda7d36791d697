#include "network/network.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/parallel.hpp"
#include "network/lstm_cell.hpp"

namespace tartib::network {
namespace {

// Sentences are run in groups of about this many words, to use each weight often while it is in the cache.
constexpr size_t kGroupWords = 256;

// Runs all sentences in step. Each word's state goes to its half of a row of `outputs`.
template <class W>
void run_lstm(const Lstm<W>& lstm, bool leftward, const float* inputs, Span<uint32_t> lengths, size_t words,
              float* outputs) {
  struct Sentence {
    size_t start, length;
  };
  std::vector<Sentence> sentences;
  size_t start = 0;
  for (uint32_t length : lengths) sentences.push_back({start, length}), start += length;
  // With the longest first, the unfinished sentences are always the first rows.
  std::sort(sentences.begin(), sentences.end(), [](auto a, auto b) { return a.length > b.length; });

  const size_t size = lstm.recurrent.rows(), width = lstm.recurrent.width();
  const std::vector<float> projected = lstm.input.apply(inputs, words);
  std::vector<float> cells(sentences.size() * size), states(cells), gates(sentences.size() * width);
  for (size_t step = 0; step < sentences.front().length; ++step) {
    while (sentences.back().length <= step) sentences.pop_back();
    const auto word = [&](size_t i) {
      return sentences[i].start + (leftward ? sentences[i].length - 1 - step : step);
    };
    for (size_t i = 0; i < sentences.size(); ++i) {
      std::copy_n(&projected[word(i) * width], width, &gates[i * width]);
    }
    if (step > 0) lstm.recurrent.multiply_add(states.data(), sentences.size(), gates.data());
    for (size_t i = 0; i < sentences.size(); ++i) {
      lstm_step(size, &gates[i * width], &cells[i * size], &cells[i * size], &states[i * size]);
      std::copy_n(&states[i * size], size, outputs + (2 * word(i) + leftward) * size);
    }
  }
}

}  // namespace

template <class W>
std::vector<float> Affine<W>::apply(const float* inputs, size_t count) const {
  std::vector<float> outputs(count * weights.width());
  for (size_t row = 0; row < count; ++row) {
    std::copy(bias.begin(), bias.end(), &outputs[row * weights.width()]);
  }
  weights.multiply_add(inputs, count, outputs.data());
  return outputs;
}

template <class W>
Network<W>::Network(std::vector<Lstm<W>> lstms, Affine<W> output)
    : lstms_(std::move(lstms)), output_(std::move(output)) {
  const auto takes = [](const Affine<W>& affine, size_t inputs) {
    return affine.weights.rows() == inputs && affine.bias.size() <= affine.weights.width();
  };
  bool fits = !lstms_.empty() && lstms_.size() % 2 == 0 && output_size() > 0;
  size_t inputs = fits ? input_size() : 0;
  for (size_t i = 0; fits && i < lstms_.size(); ++i) {
    const auto& [input, recurrent] = lstms_[i];
    const size_t size = lstms_[i ^ 1].recurrent.rows();
    fits = takes(input, inputs) && input.bias.size() == 4 * size && recurrent.rows() == size &&
           recurrent.width() == input.weights.width();
    if (i % 2) inputs = 2 * size;
  }
  if (!fits || !takes(output_, inputs)) throw std::invalid_argument("the layers do not fit together");
}

template <class W>
void Network<W>::run(const float* inputs, Span<uint32_t> lengths, unsigned threads, float* outputs) const {
  struct Group {
    size_t first_sentence, sentences, first_word, words;
  };
  std::vector<Group> groups;
  for (size_t i = 0, word = 0; i < lengths.size(); word += lengths[i++]) {
    if (groups.empty() || groups.back().words >= kGroupWords) groups.push_back({i, 0, word, 0});
    ++groups.back().sentences;
    groups.back().words += lengths[i];
  }
  parallel_for(groups.size(), threads, [&](size_t index, unsigned) {
    const auto [first_sentence, sentences, first_word, words] = groups[index];
    run_group(inputs + first_word * input_size(), lengths.subspan(first_sentence, sentences), words,
              outputs + first_word * output_size());
  });
}

template <class W>
void Network<W>::run_group(const float* inputs, Span<uint32_t> lengths, size_t words, float* outputs) const {
  std::vector<float> below;
  for (size_t i = 0; i < lstms_.size(); i += 2) {
    std::vector<float> states(words * 2 * lstms_[i].recurrent.rows());
    for (bool leftward : {false, true}) {
      run_lstm(lstms_[i + leftward], leftward, inputs, lengths, words, states.data());
    }
    below = std::move(states);
    inputs = below.data();
  }
  const std::vector<float> scores = output_.apply(inputs, words);
  for (size_t word = 0; word < words; ++word) {
    std::copy_n(&scores[word * output_.weights.width()], output_size(), outputs + word * output_size());
  }
}

template class Network<Weights>;
template class Network<QuantizedWeights>;

}  // namespace tartib::network
