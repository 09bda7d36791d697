#include <charconv>

#include "kneser_ney/estimator.hpp"

namespace tartib::kneser_ney {
namespace {

constexpr size_t kRangesPerThread = 4;  // formatted between two writes

void append_weight(std::string& text, uint32_t weight) {
  if (weight == 0) return text.push_back('0');
  char buffer[16] = "-";
  char* point = std::to_chars(buffer + 1, buffer + 4, weight / Weights::kPerUnit).ptr;
  // The added 1 keeps the decimals' leading zeros, and then makes way for the point.
  const char* end = std::to_chars(point, point + 8, Weights::kPerUnit + weight % Weights::kPerUnit).ptr;
  *point = '.';
  text.append(buffer, end - buffer);
}

}  // namespace

void Estimator::write_arpa(const std::vector<Discounts>& discounts, const Sink& sink) const {
  Sorter by_entry = job_.sorter();
  std::string header = "\\data\\\n";
  for (int n = 1; n <= order_; ++n) {
    header += "ngram " + std::to_string(n) + "=" + std::to_string(counts_[n - 1].ngrams) + "\n";
    by_entry.add(std::string(1, n));  // a record without words opens its order's section
  }
  interpolate(discounts, by_entry);
  const SortedRecords entries = by_entry.finish();

  // One task writes, and so compresses, the text of the last round while the others format the next.
  const auto ranges = entries.split([](std::string_view record) { return record; });
  std::vector<Padded<std::string>> ready{{header}}, next;
  for (size_t first = 0; !ready.empty(); first += ready.size()) {
    next.resize(std::min(ranges.size() - first, kRangesPerThread * job_.threads));
    job_.run(1 + next.size(), [&](size_t task, unsigned) {
      if (task == 0) {
        for (const std::string& text : ready) sink(text);
      } else {
        next[task - 1].clear();
        append_entries(entries.read(ranges[first + task - 1]), next[task - 1]);
      }
    });
    ready.swap(next);
  }
  sink("\n\\end\\\n");
}

void Estimator::append_entries(SortedReader reader, std::string& text) const {
  const VocabularyView words = vocabulary_.view();
  while (reader.next()) {
    const int n = reader.record()[0];
    const std::string_view key = reader.record().substr(1);
    if (key.empty()) {
      text += "\n\\" + std::to_string(n) + "-grams:\n";
      continue;
    }
    const Weights weights(reader.count());
    append_weight(text, weights.probability);
    for (int i = n; i-- > 0;) {
      text += i == n - 1 ? '\t' : ' ';
      text += words[code_.word(key, i)];
    }
    if (n < order_) append_weight(text += '\t', weights.backoff);
    text += '\n';
  }
}

}  // namespace tartib::kneser_ney
