#include "lattice/mbr.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "base/interrupt.hpp"
#include "text/vocabulary.hpp"
#include "text/words.hpp"

namespace tartib::lattice {
namespace {

constexpr size_t kBleuOrder = 4;

using Words = std::vector<WordId>;

Words to_words(std::string_view text, Vocabulary& vocabulary) {
  Words words;
  for_each_word(text, [&](std::string_view word) { words.push_back(vocabulary.add(word)); });
  return words;
}

// For each order, the hashes of the n-grams, sorted.
std::vector<std::vector<uint64_t>> ngrams_of(const Words& words) {
  std::vector<std::vector<uint64_t>> ngrams(kBleuOrder);
  for (size_t start = 0; start < words.size(); ++start) {
    uint64_t hash = 0;
    for (size_t n = 0; n < kBleuOrder && start + n < words.size(); ++n) {
      ngrams[n].push_back(hash = hash_combine(hash, words[start + n]));
    }
  }
  for (auto& hashes : ngrams) std::sort(hashes.begin(), hashes.end());
  return ngrams;
}

size_t clipped_matches(const std::vector<uint64_t>& a, const std::vector<uint64_t>& b) {
  size_t matches = 0;
  for (size_t i = 0, j = 0; i < a.size() && j < b.size();) {
    const uint64_t left = a[i], right = b[j];
    matches += left == right, i += left <= right, j += right <= left;
  }
  return matches;
}

// `matches` has those of each order.
template <class Count>
double smoothed_bleu(const Count* matches, double length, double reference_length) {
  if (matches[0] == 0) return 0;
  double product = matches[0] / length;
  for (size_t n = 1; n < kBleuOrder; ++n) product *= (matches[n] + 1.0) / (std::max(length - n, 0.0) + 1.0);
  return std::exp(std::min(0.0, 1 - reference_length / length)) * std::sqrt(std::sqrt(product));
}

// The best arcs of a lattice as a Markov chain: each has the probability of taking it from its node.
class Posteriors {
 public:
  Posteriors(const Lattice& lattice, double scale, size_t max_arcs, Vocabulary& vocabulary) {
    const std::vector<const Arc*> arcs = best_arcs(lattice, max_arcs);
    std::vector<double> log_mass(lattice.node_count(), 0);  // of the paths from each node
    for (const Arc& arc : lattice.arcs) log_mass[arc.from] = -HUGE_VAL;
    for (auto arc = arcs.rbegin(); arc != arcs.rend(); ++arc) {
      double& mass = log_mass[(*arc)->from];
      const auto [less, more] = std::minmax({mass, scale * (*arc)->score + log_mass[(*arc)->to]});
      if (more > -HUGE_VAL) mass = more + std::log1p(std::exp(less - more));
    }
    std::map<int, int> numbers{{0, 0}};
    for (const Arc* arc : arcs) {
      if (!numbers.count(arc->from) || log_mass[arc->to] == -HUGE_VAL) continue;
      const int to = numbers.emplace(arc->to, numbers.size()).first->second;
      const double probability = std::exp(scale * arc->score + log_mass[arc->to] - log_mass[arc->from]);
      steps_.push_back({numbers[arc->from], to, probability, to_words(arc->text, vocabulary)});
    }
    nodes_ = numbers.size();
  }

  // These two are exact: the share of the paths that have `ngram`, and how often a path has it on average.
  double of(const Words& ngram) const { return occurrences(ngram, true); }
  double count(const Words& ngram) const { return occurrences(ngram, false); }

  double length() const {
    std::vector<double> mass(nodes_);
    mass[0] = 1;
    double words = 0;
    for (const Step& step : steps_) {
      words += mass[step.from] * step.probability * step.words.size();
      mass[step.to] += mass[step.from] * step.probability;
    }
    return words;
  }

 private:
  struct Step {
    int from, to;
    double probability;
    Words words;
  };

  // Follows how much of `ngram` the paths to each node end in. With `first_only`, a path ends where it has
  // it.
  double occurrences(const Words& ngram, bool first_only) const {
    check_interrupt();
    const size_t n = ngram.size();
    size_t overlap = 0;  // of one occurrence with the next
    for (size_t i = 1; i < n; ++i) overlap = extend(ngram, overlap, ngram[i]);
    std::vector<double> mass(nodes_ * n);
    mass[0] = 1;
    double found = 0;
    for (const Step& step : steps_) {
      for (size_t before = 0; before < n; ++before) {
        double moving = mass[step.from * n + before] * step.probability;
        size_t matched = before;
        for (size_t i = 0; i < step.words.size() && moving > 0; ++i) {
          matched = extend(ngram, matched, step.words[i]);
          if (matched < n) continue;
          found += moving;
          matched = overlap;
          if (first_only) moving = 0;
        }
        mass[step.to * n + matched] += moving;
      }
    }
    return found;
  }

  static std::vector<const Arc*> best_arcs(const Lattice& lattice, size_t count) {
    const std::vector<double> to = lattice.best_to(), from = lattice.best_from();
    const auto best_through = [&](const Arc& arc) { return to[arc.from] + arc.score + from[arc.to]; };
    std::vector<double> scores;
    for (const Arc& arc : lattice.arcs) scores.push_back(best_through(arc));
    if (scores.empty()) return {};
    const auto last = scores.begin() + std::clamp<size_t>(count, 1, scores.size()) - 1;
    std::nth_element(scores.begin(), last, scores.end(), std::greater());
    std::vector<const Arc*> arcs;
    for (const Arc& arc : lattice.arcs) {
      if (best_through(arc) >= *last - 1e-6) arcs.push_back(&arc);  // rounding must not cut a path
    }
    return arcs;
  }

  // The longest start of `ngram` that its first `matched` words followed by `word` end in.
  static size_t extend(const Words& ngram, size_t matched, WordId word) {
    for (size_t kept = matched + 1; kept-- > 0;) {
      if (ngram[kept] == word && std::equal(&ngram[0], &ngram[kept], &ngram[matched - kept])) return kept + 1;
    }
    return 0;
  }

  std::vector<Step> steps_;
  size_t nodes_;
};

}  // namespace

std::vector<double> expected_bleu(const std::vector<std::string>& texts, const std::vector<double>& scores,
                                  double scale) {
  Vocabulary vocabulary;
  std::vector<std::vector<std::vector<uint64_t>>> ngrams;
  std::vector<double> posteriors;
  const double best = scores.empty() ? 0 : *std::max_element(scores.begin(), scores.end());
  for (size_t i = 0; i < texts.size(); ++i) {
    ngrams.push_back(ngrams_of(to_words(texts[i], vocabulary)));
    posteriors.push_back(std::exp(scale * (scores.at(i) - best)));
  }
  const double total = std::accumulate(posteriors.begin(), posteriors.end(), 0.0);
  for (double& posterior : posteriors) posterior /= total;

  std::vector<double> gains = posteriors;  // each agrees fully with itself
  for (size_t i = 0; i < texts.size(); ++i) {
    check_interrupt();
    for (size_t j = 0; j < i; ++j) {
      size_t matches[kBleuOrder];
      for (size_t n = 0; n < kBleuOrder; ++n) matches[n] = clipped_matches(ngrams[i][n], ngrams[j][n]);
      if (matches[0] == 0) continue;
      for (const auto& [hypothesis, reference] : {std::pair(i, j), std::pair(j, i)}) {
        gains[hypothesis] += posteriors[reference] * smoothed_bleu(matches, ngrams[hypothesis][0].size(),
                                                                   ngrams[reference][0].size());
      }
    }
  }
  return gains;
}

std::vector<double> expected_linear_bleu(const std::vector<std::string>& texts, const Lattice& lattice,
                                         double scale, const std::vector<double>& thetas, size_t max_arcs) {
  Vocabulary vocabulary;
  const Posteriors posteriors(lattice, scale, max_arcs, vocabulary);
  std::map<Words, double> known;
  std::vector<double> gains;
  for (const std::string& text : texts) {
    const Words words = to_words(text, vocabulary);
    double gain = thetas.at(0) * words.size();
    for (size_t n = 1; n < thetas.size(); ++n) {
      for (size_t start = 0; start + n <= words.size(); ++start) {
        const auto [entry, is_new] = known.try_emplace(Words(&words[start], &words[start] + n));
        if (is_new) entry->second = posteriors.of(entry->first);
        gain += thetas[n] * entry->second;
      }
    }
    gains.push_back(gain);
  }
  return gains;
}

std::vector<double> consensus_bleu(const std::vector<std::string>& texts, const Lattice& lattice,
                                   double scale, size_t max_arcs) {
  Vocabulary vocabulary;
  const Posteriors posteriors(lattice, scale, max_arcs, vocabulary);
  const double expected_length = posteriors.length();
  std::map<Words, double> expected;
  std::vector<double> gains;
  for (const std::string& text : texts) {
    const Words words = to_words(text, vocabulary);
    std::map<Words, double> counts;
    for (size_t n = 1; n <= kBleuOrder; ++n) {
      for (size_t start = 0; start + n <= words.size(); ++start)
        ++counts[Words(&words[start], &words[start] + n)];
    }
    double matches[kBleuOrder] = {};
    for (const auto& [ngram, count] : counts) {
      const auto [entry, is_new] = expected.try_emplace(ngram);
      if (is_new) entry->second = posteriors.count(ngram);
      matches[ngram.size() - 1] += std::min(count, entry->second);
    }
    gains.push_back(smoothed_bleu(matches, words.size(), expected_length));
  }
  return gains;
}

}  // namespace tartib::lattice
