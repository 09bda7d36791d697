#include "ordering/shift_network.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

#include "ordering/adder.hpp"

namespace tartib::ordering::transition {
namespace {

std::array<Word, kWindow> window(const Item* top, const History& last) {
  const auto [s0, s1, s2] = top_three(top);
  return {last[0], last[1], last[2],    last[3],     s0.head,
          s1.head, s2.head, s0.left[0], s0.right[0], s1.right[0]};
}

std::vector<float> embed(const ShiftNetwork& network, const Bag& bag, Span<Word> shifts) {
  const size_t size = network.word_size;
  std::vector<float> words((shifts.size() + 1) * size);
  const auto add = [&](size_t word, int row) {
    for (size_t i = 0; i < size; ++i) words[word * size + i] += network.embeddings.at(row * size + i);
  };
  for (size_t shift = 0; shift < shifts.size(); ++shift) {
    add(shift, shifts[shift].tag);
    for (const int row : bag[shifts[shift].token].rows) add(shift, row);
  }
  add(shifts.size(), 0);
  return words;
}

std::vector<float> product(const std::vector<float>& rows, const network::Weights& weights) {
  const size_t count = rows.size() / weights.rows();
  std::vector<float> result(count * weights.width());
  weights.multiply_add(rows.data(), count, result.data());
  return result;
}

network::Weights output_columns(const ShiftNetwork& network, const std::vector<float>& words, size_t count) {
  const std::vector<float> rows = product(words, network.output);
  std::vector<float> columns;
  for (size_t unit = 0; unit <= network.hidden_size; ++unit) {
    for (size_t shift = 0; shift < count; ++shift)
      columns.push_back(rows[shift * network.output.width() + unit]);
  }
  return {columns.data(), network.hidden_size + 1, count};
}

}  // namespace

std::vector<int> windows(const std::vector<int>& heads) {
  Linearization sentence{std::vector<int>(heads.size()), std::vector<int>(heads.size()), heads};
  std::iota(sentence.tokens.begin(), sentence.tokens.end(), 0);
  std::deque<Item> items;
  History last;
  std::vector<int> positions;
  for (const Action action : derivation_of(sentence)) {
    const Item* top = items.empty() ? nullptr : &items.back();
    if (action.move != kShift) {
      items.push_back(join_top_two(*top, action.move));
      continue;
    }
    for (const Word word : window(top, last)) positions.push_back(word.token);
    Item& item = items.emplace_back();
    item.below = top, item.head = {action.token};
    last = followed_by(last, item.head);
  }
  return positions;
}

int situation(int remaining, bool is_question) { return 2 * bucket(remaining) + is_question; }

ShiftScorer::ShiftScorer(const ShiftNetwork& network, const Bag& bag, Span<Word> shifts)
    : network_(network),
      shifts_(shifts),
      size_(bag.size()),
      words_(embed(network, bag, shifts)),
      inputs_(product(words_, network.input)),
      outputs_(output_columns(network, words_, shifts.size())),
      hidden_(network.hidden_size + 1, 1),
      scores_(outputs_.width()) {
  int first = 0;
  for (const Token& token : bag) {
    first_shifts_.push_back(first), first += token.tags.size();
    is_question_ |= token.word == "?";
  }
}

const float* ShiftScorer::score_shifts(const Configuration& state) {
  const size_t size = network_.hidden_size;
  const std::array<Word, kWindow> words = window(state.top, state.last);
  std::array<const float*, kWindow> inputs;
  for (size_t place = 0; place < kWindow; ++place) {
    size_t shift = shifts_.size();
    if (const auto [token, tag] = words[place]; token != kNone) {
      for (shift = first_shifts_[token]; shifts_[shift].tag != tag;) ++shift;
    }
    inputs[place] = &inputs_[(shift * kWindow + place) * size];
  }
  const float* own = &network_.situations[situation(size_ - state.shifted, is_question_) * size];
  network::rectified_sum(own, {inputs.data(), kWindow}, size, hidden_.data());
  std::fill(scores_.begin(), scores_.end(), 0);
  outputs_.multiply_add(hidden_.data(), 1, scores_.data());
  return scores_.data();
}

}  // namespace tartib::ordering::transition
