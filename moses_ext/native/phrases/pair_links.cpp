#include "phrases/pair_links.hpp"

#include <algorithm>
#include <bitset>
#include <utility>

#include "text/numbers.hpp"

namespace tartib {
namespace {

template <class Visit>
void for_each_link(std::string_view links, Visit&& visit) {
  size_t target = 0;
  for (const char byte : links) {
    if (byte) {
      visit(static_cast<size_t>(byte - 1), target);
    } else {
      ++target;
    }
  }
}

std::string transposed(std::string_view links, size_t source_size) {
  std::string result;
  for (size_t word = 0; word < source_size; ++word) {
    for_each_link(links, [&](size_t source, size_t target) {
      if (source == word) result += target + 1;
    });
    result += '\0';
  }
  return result;
}

// The product over the words of a phrase of the mean weight of each word's links.
class MeanProduct {
 public:
  explicit MeanProduct(Span<WordId> phrase) : phrase_(phrase) { std::fill_n(words_, phrase.size(), Word{}); }

  void add(size_t position, double weight) {
    words_[position].sum += weight;
    ++words_[position].links;
  }
  template <class Unaligned>
  double product(Unaligned&& unaligned) const {
    double result = 1;
    for (size_t i = 0; i < phrase_.size(); ++i) {
      result *= words_[i].links ? words_[i].sum / words_[i].links : unaligned(phrase_[i]);
    }
    return result;
  }

 private:
  struct Word {
    double sum;
    int links;
  };
  Span<WordId> phrase_;
  Word words_[kLongestPhrase];
};

}  // namespace

void put_links(std::string& links, const AlignmentGrid& grid, const PhrasePair& pair) {
  for (int row = pair.target.first; row <= pair.target.last; ++row) {
    for (const Link link : grid.links(row)) links += link.source - pair.source.first + 1;
    links += '\0';
  }
}

void append_links(std::string& text, std::string_view links) {
  for_each_link(links, [&](size_t source, size_t target) {
    append_integer(text += ' ', source);
    append_integer(text += '-', target);
  });
}

// A tie goes to the greatest links, compared word by word along the side whose probability is wanted.
std::pair<int, int> count_unlinked(std::string_view links, size_t source_size) {
  std::bitset<kLongestPhrase + 1> linked;
  int bare_targets = 0;
  for (size_t i = 0; i < links.size(); ++i) {
    if (links[i]) linked.set(links[i]);
    bare_targets += !links[i] && (i == 0 || !links[i - 1]);
  }
  return {source_size - linked.count(), bare_targets};
}

ChosenLinks choose_links(Span<CountedBytes> seen, size_t source_size) {
  const auto best = [&](auto&& key) {
    return std::max_element(seen.begin(), seen.end(), [&](const CountedBytes& a, const CountedBytes& b) {
      return a.count != b.count ? a.count < b.count : key(a.bytes) < key(b.bytes);
    });
  };
  return {best([](std::string_view links) { return links; })->bytes,
          best([&](std::string_view links) { return transposed(links, source_size); })->bytes};
}

LexicalTable::Weights lexical_weights(const LexicalTable& table, Span<WordId> source, Span<WordId> target,
                                      std::string_view links) {
  MeanProduct of_source(source), of_target(target);
  for_each_link(links, [&](size_t source_position, size_t target_position) {
    const LexicalTable::Weights weights = table.linked(source[source_position], target[target_position]);
    of_target.add(target_position, weights.target_given_source);
    of_source.add(source_position, weights.source_given_target);
  });
  return {of_target.product([&](WordId word) { return table.unaligned_target(word); }),
          of_source.product([&](WordId word) { return table.unaligned_source(word); })};
}

}  // namespace tartib
