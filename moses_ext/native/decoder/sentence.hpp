// An input sentence, with what its XML markup asks for and the guesses at its unknown words.
#pragma once

#include <string>
#include <vector>

#include "decoder/model.hpp"

namespace tartib::decoder {

struct MarkedTranslation {
  Range range;
  std::string text;  // protected
  float probability;
};

// An option for a word that the tables lack.
struct Guess {
  SourceWord stand_in;  // the known word that it translates, or else the word itself
  std::string text;     // with the factors of the first table
  std::vector<DenseValue> values;
};

// What becomes of the table's options where they meet a marked translation.
enum class Markup {
  kInclusive,   // they compete with it
  kExclusive,   // they are dropped
  kConstraint,  // they must cover its source and contain its words
  kTerms,       // the same, but with no exceptions: see terms.hpp
};

// Of a lattice or a confusion network.
struct Arc {
  Range range;
  std::vector<DenseValue> values;  // at the same places for every arc
};

// The word of an arc that may be skipped.
inline bool is_epsilon(const SourceWord& word) { return word[0].empty(); }

struct Sentence : features::Source {
  std::vector<MarkedTranslation> marked;
  Markup markup;
  std::vector<int> walls;  // each lies between this position and the one before
  std::vector<Range> zones;
  std::vector<std::vector<Guess>> guesses;  // for each word
  std::vector<Arc> arcs;                    // for each word of a lattice, in the order of their starts
  bool is_confusion_network;
};

}  // namespace tartib::decoder
