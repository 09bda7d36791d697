// An input sentence, with what its XML markup asks for.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "decoder/orientation.hpp"

namespace tartib::decoder {

constexpr int kMaxFactors = 4;

// A word's factors, protected (see text/words.hpp). Absent ones are empty.
using SourceWord = std::array<std::string, kMaxFactors>;

struct MarkedTranslation {
  Range range;
  std::string text;  // protected
  float probability;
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
};

}  // namespace tartib::decoder
