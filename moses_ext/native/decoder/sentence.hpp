// An input sentence, with what its XML markup asks for and what the models of the source say of it.
#pragma once

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "decoder/orientation.hpp"
#include "decoder/precedence.hpp"

namespace tartib::decoder {

constexpr int kMaxFactors = 4;

// A word's factors, protected (see text/words.hpp). Absent ones are empty.
using SourceWord = std::array<std::string, kMaxFactors>;

struct MarkedTranslation {
  Range range;
  std::string text;  // protected
  float probability;
};

// A place among the weights, and what is added there.
using DenseValue = std::pair<int, float>;

// An option for a word that the tables lack.
struct Guess {
  std::string source;  // the word whose reordering scores it has
  std::string text;    // with the factors of the first table
  std::vector<DenseValue> values;
};

// What becomes of the table's options where they meet a marked translation.
enum class Markup {
  kInclusive,   // they compete with it
  kExclusive,   // they are dropped
  kConstraint,  // they must cover its source and contain its words
};

struct Sentence {
  std::vector<SourceWord> words;
  std::vector<MarkedTranslation> marked;
  Markup markup;
  std::vector<int> walls;  // each lies between this position and the one before
  std::vector<Range> zones;
  std::vector<std::vector<Guess>> guesses;  // for each word
  Precedence precedence;
};

}  // namespace tartib::decoder
