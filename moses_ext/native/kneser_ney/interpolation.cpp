// With c the adjusted count, D its discount, and h' the context h without its first word:
//   p(w | h) = (c(hw) - D(hw)) / c(h.) + backoff(h) p(w | h')      backoff(h) = D(h.) / c(h.)
// where a dot sums over all words. Unigrams are interpolated with the uniform distribution. The discount of a
// pruned n-gram is its whole count.
#include <algorithm>

#include "kneser_ney/estimator.hpp"

namespace tartib::kneser_ney {
namespace {

// The words seen after one context, in rising order.
struct Distribution {
  std::vector<WordId> words;
  std::vector<double> values;  // adjusted counts, until `smooth` makes them probabilities
  double pruned = 0;           // the sum of the counts of the words that are left out

  void add(WordId word, uint64_t count) {
    words.push_back(word);
    values.push_back(count);
  }
  void clear() {
    words.clear();
    values.clear();
    pruned = 0;
  }
  // Of a word that is present.
  double probability(WordId word) const {
    return values[std::lower_bound(words.begin(), words.end(), word) - words.begin()];
  }

  // lower(word) is its probability after the shorter context. Returns the back-off weight.
  template <class Lower>
  double smooth(const Discounts& discounts, Lower&& lower) {
    double total = pruned, freed = pruned;
    for (double& count : values) {
      const double discount = count > 0 ? discounts[std::min<size_t>(count, discounts.size()) - 1] : 0;
      total += count;
      freed += discount;
      count -= discount;
    }
    for (size_t i = 0; i < words.size(); ++i) values[i] = (values[i] + freed * lower(words[i])) / total;
    return freed / total;
  }
};

}  // namespace

void Estimator::interpolate(const std::vector<Discounts>& discounts, Sorter& by_entry) const {
  const auto add_probabilities = [&](std::string_view context, const Distribution& after, unsigned thread) {
    std::string record(1, code_.length(context) + 1);
    for (size_t i = 0; i < after.words.size(); ++i) {
      record.resize(1);
      code_.put(record, after.words[i]);
      by_entry.add(record.append(context), Weights::of_probability(after.values[i]), thread);
    }
  };

  Distribution unigrams;
  for (WordId word = 0; word < vocabulary_.size(); ++word) unigrams.add(word, unigram_counts_[word]);
  // <s> is never predicted. It takes no share, and is listed with probability 1, as by lmplz.
  unigrams.smooth(discounts[0], [&](WordId) { return 1.0 / (vocabulary_.size() - 1); });
  unigrams.values[kSentenceStart] = 1;
  add_probabilities("", unigrams, 0);

  const auto ranges = by_context_.split([&](std::string_view record) { return code_.first_word(record); });
  job_.run(ranges.size(), [&](size_t range, unsigned thread) {
    // By context length. Contexts come depth first, so the last shorter one is the one to back off to.
    std::array<Distribution, kMaxOrder> latest;
    std::string context, record;
    SortedReader reader = by_context_.read(ranges[range]);
    for (bool more = reader.next(); more;) {
      context = code_.context(reader.record());
      const size_t length = code_.length(context);
      Distribution& after = latest[length];
      for (after.clear(); more && code_.context(reader.record()) == context; more = reader.next()) {
        if (const MarkedCount marked(reader.count()); marked.is_pruned) {
          after.pruned += marked.count;
        } else {
          after.add(code_.predicted(reader.record()), marked.count);
        }
      }
      if (after.words.empty()) continue;  // its back-off weight is 1, and it may be pruned itself
      const double backoff = after.smooth(discounts[length], [&](WordId word) {
        return length == 1 ? unigrams.values[word] : latest[length - 1].probability(word);
      });
      add_probabilities(context, after, thread);
      by_entry.add(record.assign(1, length).append(context), Weights::of_backoff(backoff), thread);
    }
  });
}

}  // namespace tartib::kneser_ney
