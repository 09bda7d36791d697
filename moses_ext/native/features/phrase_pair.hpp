// A phrase pair with its word links, and the table that it came from.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/span.hpp"
#include "features/source.hpp"
#include "tables/tables.hpp"
#include "text/vocabulary.hpp"

namespace tartib::features {

// A phrase table or a generation table, as a model uses it.
struct Table {
  std::shared_ptr<tables::PhraseTable> entries;
  std::string name;        // its sparse scores are name_key
  int first, score_count;  // its places among the weights
  std::vector<int> input_factors, output_factors;
  size_t limit;  // translations kept for each source phrase; 0 keeps all
  // A table without `entries` is an interpolation of these. Each of its scores has a share for each of them.
  std::vector<Table> components;
  std::vector<std::vector<float>> shares;
};

// A place among the weights, and what is added there.
using DenseValue = std::pair<int, float>;

// Positions within a phrase pair.
struct WordLink {
  int source, target;
};

// The target side of a phrase pair, from a table or markup, or guessed or copied for an unknown word.
struct TargetPhrase {
  Span<std::string_view> tokens;  // words with their factors: `bike|NP)`
  Span<int> factors;              // which factor each part of a token is
  const Table* table;             // that the scores count for; nullptr for an unknown word
  Span<float> scores;
  std::string_view sparse_scores;  // `key value key value`
  std::string_view links;          // `0-0 1-2`
  // A guess has values of its own, and translates a known word that stands in for the sentence's. In a
  // lattice, these are the values and the words of its path.
  Span<DenseValue> values = {};
  Span<SourceWord> stand_in = {};
  const TargetPhrase* later_step = nullptr;  // has the scores of the next table of a decoding path

  int size() const { return static_cast<int>(tokens.size()); }
  bool has(int factor) const { return std::find(factors.begin(), factors.end(), factor) != factors.end(); }
  // Empty if the phrase lacks the factor.
  std::string_view word(size_t position, int factor) const {
    const size_t part = std::find(factors.begin(), factors.end(), factor) - factors.begin();
    return tables::factor_at(tokens[position], part);
  }
};

struct PhrasePair {
  PhrasePair(Span<SourceWord> words, const TargetPhrase& translation)
      : source(translation.stand_in.empty() ? words : translation.stand_in), target(translation) {}

  // Distinct, and sorted by source, then by target. Each call reads them from the table's text.
  std::vector<WordLink> links() const;

  Span<SourceWord> source;
  const TargetPhrase& target;
};

}  // namespace tartib::features
