// Writes the mixture in three passes over the sorted n-grams of all the models:
//   1. By their words, to give each the back-off weights of its context.
//   2. By their words backwards, to work out what each model gives it, from what it gives the suffix.
//   3. By their words again, to sum over each context's words for its new back-off weight.
#include <numeric>
#include <utility>

#include "base/disk_array.hpp"
#include "lm/sorted_ngrams.hpp"
#include "mixture/mixture.hpp"
#include "text/numbers.hpp"

namespace tartib::lm {
namespace {

constexpr double kLeastMass = 1e-9;  // rounding in the files can leave a context less than nothing

struct Mixed {
  double probability, of_suffix;
};

void append_logarithm(std::string& text, double value) {
  append_shortest(text, static_cast<float>(std::max(std::log10(value), -99.0)));
}

// Each record has, for each model, the n-gram's own probability and its context's back-off weight.
SortedRecords with_contexts(const SortedRecords& ngrams, size_t models, const std::string& scratch) {
  Sorter sorter(kSortingMemory, 1, scratch);
  const std::vector<Factors> absent(models, {NAN, 1});
  std::vector<WordId> open;
  std::vector<std::vector<Factors>> prefixes{absent};  // of the open words, from the empty one on
  std::string record;
  const auto close_down_to = [&](size_t length) {
    for (; open.size() > length; open.pop_back()) {
      record.clear();
      put_words(record, open.rbegin(), open.rend());
      const std::vector<Factors>&own = prefixes[open.size()], &context = prefixes[open.size() - 1];
      for (size_t m = 0; m < models; ++m) put_value(record, Factors{own[m].probability, context[m].backoff});
      sorter.add(record);
    }
  };
  for_each_ngram(ngrams, [&](const std::vector<WordId>& words, std::string_view rest) {
    close_down_to(shared_start(open, words));
    prefixes.resize(std::max(prefixes.size(), words.size() + 1));
    while (open.size() < words.size()) {
      open.push_back(words[open.size()]);
      prefixes[open.size()] = absent;
    }
    const uint64_t model = take_varint(rest);
    prefixes[words.size()][model] = last_value<Factors>(rest);
  });
  close_down_to(0);
  return sorter.finish();
}

SortedRecords mixed(const SortedRecords& backwards, const std::vector<double>& weights, size_t order,
                    const std::string& scratch) {
  Sorter sorter(kSortingMemory, 1, scratch);
  std::vector<std::vector<double>> by_length(order + 1, std::vector<double>(weights.size()));
  const auto sum_at = [&](size_t length) {
    return std::min(std::inner_product(weights.begin(), weights.end(), by_length[length].begin(), 0.0), 1.0);
  };
  std::vector<WordId> last;
  std::string record;
  for_each_ngram(backwards, [&](const std::vector<WordId>& words, std::string_view rest) {
    const size_t length = words.size();
    if (shared_start(last, words) + 1 < length) {
      throw Error("a model lacks the suffix of one of its n-grams; estimate it again");
    }
    last = words;
    for (size_t m = 0; m < weights.size(); ++m) {
      const auto [own, backoff] = last_value<Factors>(rest.substr(0, (m + 1) * sizeof(Factors)));
      by_length[length][m] = std::isnan(own) ? backoff * by_length[length - 1][m] : own;
    }
    record.clear();
    put_words(record, words.rbegin(), words.rend());
    put_value(record, Mixed{sum_at(length), sum_at(length - 1)});
    sorter.add(record);
  });
  return sorter.finish();
}

// The lines of one order.
struct Lines {
  explicit Lines(const std::string& scratch) : text(scratch) {}

  DiskArray<char> text;
  uint64_t count = 0;
};

std::vector<Lines> arpa_lines(const SortedRecords& forwards, const Vocabulary& vocabulary, size_t order,
                              const std::string& scratch) {
  struct Context {
    double probability;
    double left = 1, left_below = 1;  // by its extensions, and by the same words after its suffix
  };
  std::vector<Lines> orders;
  while (orders.size() < order) orders.emplace_back(scratch);
  std::vector<WordId> open;
  std::vector<Context> prefixes{{1}};
  std::string line;
  const auto close_down_to = [&](size_t length) {
    for (; open.size() > length; open.pop_back(), prefixes.pop_back()) {
      const auto [probability, left, left_below] = prefixes.back();
      line.clear();
      append_logarithm(line, probability);
      for (size_t i = 0; i < open.size(); ++i) (line += i == 0 ? '\t' : ' ') += vocabulary[open[i]];
      if (open.size() < order) {
        append_logarithm(line += '\t', std::max(left, kLeastMass) / std::max(left_below, kLeastMass));
      }
      Lines& lines = orders[open.size() - 1];
      for (const char byte : line += '\n') lines.text.push_back(byte);
      ++lines.count;
    }
  };
  for_each_ngram(forwards, [&](const std::vector<WordId>& words, std::string_view rest) {
    const auto [probability, of_suffix] = last_value<Mixed>(rest);
    close_down_to(words.size() - 1);
    prefixes.back().left -= probability;
    prefixes.back().left_below -= of_suffix;
    open.push_back(words.back());
    prefixes.push_back({probability});
  });
  close_down_to(0);
  return orders;
}

}  // namespace

std::vector<uint64_t> Mixture::write_arpa(const std::vector<double>& weights, const Sink& sink) {
  SortedRecords sorted = ngrams_.finish();
  sorted = with_contexts(sorted, size(), scratch_);
  sorted = mixed(sorted, weights, order_, scratch_);
  std::vector<Lines> orders = arpa_lines(sorted, vocabulary_, order_, scratch_);
  sorted = {};

  std::vector<uint64_t> counts;
  std::string header = "\\data\\\n";
  for (const Lines& lines : orders) {
    counts.push_back(lines.count);
    header += "ngram " + std::to_string(counts.size()) + "=" + std::to_string(lines.count) + "\n";
  }
  sink(header);
  for (size_t n = 1; n <= order_; ++n) {
    sink("\n\\" + std::to_string(n) + "-grams:\n");
    orders[n - 1].text.finish();
    orders[n - 1].text.for_each_part([&](Span<char> part) { sink({part.data(), part.size()}); });
  }
  sink("\n\\end\\\n");
  return counts;
}

}  // namespace tartib::lm
