#include "mixture/mixture.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/interrupt.hpp"
#include "lm/automaton.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib::lm {
namespace {

constexpr double kLeastMass = 1e-9;  // rounding in the files can leave a context less than nothing

void append_logarithm(std::string& text, double value) {
  append_shortest(text, static_cast<float>(std::max(std::log10(value), -99.0)));
}

}  // namespace

Mixture::Mixture() {
  for (const char* word : {"<unk>", "<s>", "</s>"}) insert(kEmptyNgram, vocabulary_.add(word));
}

void Mixture::add(ArpaReader arpa) {
  order_ = std::max(order_, arpa.order());
  std::vector<Weights>& model = models_.emplace_back();
  std::vector<WordId> words;  // ours, by the file's
  arpa.read([&](const Ngram& ngram) {
    while (words.size() < arpa.vocabulary().size()) {
      words.push_back(vocabulary_.add(arpa.vocabulary()[static_cast<WordId>(words.size())]));
    }
    NgramId id = kEmptyNgram;
    for (const WordId word : ngram.words) id = insert(id, words[word]);
    model.resize(nodes_.size(), {NAN, 1});
    model[id] = {std::pow(10.0f, ngram.log_probability), std::pow(10.0f, ngram.backoff)};
  });
}

NgramId Mixture::find(NgramId context, WordId word) const {
  const auto matches = [&](const Slot& slot) {
    const Node& node = nodes_[slot.ngram];
    return node.context == context && node.word == word;
  };
  return index_.find(hash_combine(context, word), matches).ngram;
}

NgramId Mixture::insert(NgramId context, WordId word) {
  if (const NgramId found = find(context, word); found != kNoNgram) return found;
  if (nodes_.size() > kNoNgram / 2) throw Error("there are too many n-grams to mix; lower the order");
  const NgramId suffix = context == kEmptyNgram ? kEmptyNgram : insert(nodes_[context].suffix, word);
  if (2 * nodes_.size() > index_.capacity()) {
    index_.resize(4 * nodes_.size(), [&](const Slot& slot) {
      return hash_combine(nodes_[slot.ngram].context, nodes_[slot.ngram].word);
    });
  }
  const auto added = static_cast<NgramId>(nodes_.size());
  nodes_.push_back({context, suffix, word, nodes_[context].length + 1});
  index_.insert_new(hash_combine(context, word), {added});
  return added;
}

Mixture::Weights Mixture::weights_of(size_t model, NgramId ngram) const {
  return ngram < models_[model].size() ? models_[model][ngram] : Weights{NAN, 1};
}

double Mixture::probability(size_t model, NgramId ngram) const {
  if (const float own = weights_of(model, ngram).probability; !std::isnan(own)) return own;
  const Node& node = nodes_[ngram];
  return node.length == 1 ? 0 : weights_of(model, node.context).backoff * probability(model, node.suffix);
}

std::vector<double> Mixture::probabilities(LineReader text) const {
  std::vector<double> table;
  for (std::string_view line; text.next(line);) {
    if (trimmed(line).empty()) continue;
    NgramId history = find(kEmptyNgram, kSentenceStart);
    const auto advance = [&](WordId word) {
      std::vector<double> row(size(), 1);
      NgramId ngram;
      for (; (ngram = find(history, word)) == kNoNgram; history = nodes_[history].suffix) {
        for (size_t model = 0; model < size(); ++model) row[model] *= weights_of(model, history).backoff;
      }
      history = ngram;
      if (word == kUnknownWord) return;
      for (size_t model = 0; model < size(); ++model) table.push_back(row[model] * probability(model, ngram));
    };
    for_each_word(protect(line), [&](std::string_view spelling) {
      const WordId word = vocabulary_.find(spelling);
      advance(word == kNoWord ? kUnknownWord : word);
    });
    advance(kSentenceEnd);
  }
  return table;
}

std::vector<uint64_t> Mixture::write_arpa(const std::vector<double>& weights, const Sink& sink) const {
  struct Mixed {
    double probability = 0;
    double left = 1, left_below = 1;  // by its extensions, and by the same words after its suffix
  };
  std::vector<Mixed> mixed(nodes_.size());
  std::vector<uint64_t> counts(order_);
  for (NgramId id = 1; id < nodes_.size(); ++id) {
    check_interrupt(id);
    const Node& node = nodes_[id];
    ++counts[node.length - 1];
    double sum = 0;
    for (size_t model = 0; model < size(); ++model) sum += weights[model] * probability(model, id);
    mixed[id].probability = std::min(sum, 1.0);
    mixed[node.context].left -= mixed[id].probability;
    mixed[node.context].left_below -= mixed[node.suffix].probability;
  }

  std::string text = "\\data\\\n";
  for (int n = 1; n <= order_; ++n) {
    text += "ngram " + std::to_string(n) + "=" + std::to_string(counts[n - 1]) + "\n";
  }
  for (int n = 1; n <= order_; ++n) {
    text += "\n\\" + std::to_string(n) + "-grams:\n";
    for (NgramId id = 1; id < nodes_.size(); ++id) {
      if (nodes_[id].length != n) continue;
      const auto& [probability, left, left_below] = mixed[id];
      append_logarithm(text, probability);
      append_words(text += '\t', id);
      if (n < order_) {
        append_logarithm(text += '\t', std::max(left, kLeastMass) / std::max(left_below, kLeastMass));
      }
      if ((text += '\n').size() >= 1 << 20) sink(std::exchange(text, {}));
    }
  }
  sink(text + "\n\\end\\\n");
  return counts;
}

void Mixture::append_words(std::string& text, NgramId ngram) const {
  if (nodes_[ngram].length > 1) {
    append_words(text, nodes_[ngram].context);
    text += ' ';
  }
  text += vocabulary_[nodes_[ngram].word];
}

}  // namespace tartib::lm
