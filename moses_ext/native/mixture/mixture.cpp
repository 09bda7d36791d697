// Reads the models. Only the n-grams of the texts are kept in memory.
#include "mixture/mixture.hpp"

#include "lm/automaton.hpp"
#include "lm/sorted_ngrams.hpp"
#include "text/words.hpp"

namespace tartib::lm {
namespace {

constexpr Factors kAbsent{NAN, 1};

std::string_view bytes_of(Span<WordId> words) {
  return {reinterpret_cast<const char*>(words.data()), words.size() * sizeof(WordId)};
}

}  // namespace

Mixture::Mixture(const std::string& scratch) : scratch_(scratch), ngrams_(kSortingMemory, 1, scratch) {
  for (const char* word : {"<unk>", "<s>", "</s>"}) vocabulary_.add(word);
}

void Mixture::add_text(LineReader text) {
  for (std::string_view line; text.next(line);) {
    if (trimmed(line).empty()) continue;
    std::vector<WordId>& words = sentences_.emplace_back(1, kSentenceStart);
    for_each_word(protect(line), [&](std::string_view word) { words.push_back(vocabulary_.add(word)); });
    words.push_back(kSentenceEnd);
  }
}

void Mixture::list_text_ngrams(size_t length) {
  for (const Span<WordId> words : sentences_) {
    for (size_t first = 0; first + length <= words.size(); ++first) {
      text_ngrams_.add(bytes_of(words.subspan(first, length)));
    }
  }
}

void Mixture::add_model(ArpaReader arpa) {
  while (order_ < static_cast<size_t>(arpa.order())) list_text_ngrams(++order_);
  const auto model = static_cast<uint32_t>(size());
  std::vector<Factors>& of_text = of_text_.emplace_back(text_ngrams_.size(), kAbsent);
  std::vector<WordId> ours, words;  // `ours` has our id for each of the file's
  std::string record;
  arpa.read([&](const Ngram& ngram) {
    while (ours.size() < arpa.vocabulary().size()) {
      ours.push_back(vocabulary_.add(arpa.vocabulary()[static_cast<WordId>(ours.size())]));
    }
    words.clear();
    for (const WordId word : ngram.words) words.push_back(ours[word]);
    const Factors found{std::pow(10.0f, ngram.log_probability), std::pow(10.0f, ngram.backoff)};
    if (const WordId id = text_ngrams_.find(bytes_of(words)); id != kNoWord) of_text[id] = found;
    record.clear();
    put_words(record, words.begin(), words.end());
    put_varint(record, model);
    put_value(record, found);
    ngrams_.add(record);
  });
}

Factors Mixture::factors(size_t model, Span<WordId> ngram) const {
  const WordId id = text_ngrams_.find(bytes_of(ngram));
  return id < of_text_[model].size() ? of_text_[model][id] : kAbsent;
}

// p(last word | the others), backing off as need be.
double Mixture::probability(size_t model, Span<WordId> ngram) const {
  if (const float own = factors(model, ngram).probability; !std::isnan(own)) return own;
  const size_t shorter = ngram.size() - 1;
  if (shorter == 0) return 0;
  return factors(model, ngram.subspan(0, shorter)).backoff * probability(model, ngram.subspan(1, shorter));
}

std::vector<double> Mixture::probabilities() const {
  std::vector<double> table, row(size());
  for (const Span<WordId> words : sentences_) {
    for (size_t end = 2; end <= words.size(); ++end) {
      const size_t length = std::min(end, order_);
      for (size_t model = 0; model < size(); ++model) {
        row[model] = probability(model, words.subspan(end - length, length));
      }
      const bool is_known = std::any_of(row.begin(), row.end(), [](double each) { return each > 0; });
      if (is_known) table.insert(table.end(), row.begin(), row.end());
    }
  }
  return table;
}

}  // namespace tartib::lm
