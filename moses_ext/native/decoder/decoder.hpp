// The phrase-based decoder.
#pragma once

#include <vector>

#include "base/workspaces.hpp"
#include "decoder/search.hpp"
#include "decoder/translation.hpp"
#include "lattice/lattice.hpp"

namespace tartib::decoder {

struct ListOptions {
  size_t size;
  bool distinct;       // keep only the best derivation of each text
  size_t derivations;  // to look through at most
};

struct OutputOptions {
  std::vector<ListOptions> lists;
  std::vector<int> factors;
  Detail detail;
  bool search_graph;
};

struct Output {
  std::vector<std::vector<Translation>> lists;  // best first; empty if the markup allows no translation
  lattice::Lattice search_graph;

  // Leaves only the translations at these `places` in the first list.
  void keep(const std::vector<size_t>& places);
  // Replaces the lists by the beginnings of the first, one for each of `sizes`.
  void cut(const std::vector<size_t>& sizes);
};

// Any number of threads may use it at once.
class Decoder {
 public:
  Decoder(Model model, SearchOptions options) : model_(std::move(model)), options_(options) {}

  Output translate(const Sentence& sentence, const OutputOptions& wanted);
  // All the options that the sentence has, in the order of their numbers.
  std::vector<TranslatedPhrase> phrase_pairs(const Sentence& sentence);
  // Which lines for `source` of a path's first table, counted from 0 in the order of its file, are within
  // its limit.
  std::vector<uint32_t> entries_within_limit(size_t path, const std::vector<SourceWord>& source);

 private:
  const Model model_;
  const SearchOptions options_;
  Workspaces<Search> searches_;
};

}  // namespace tartib::decoder
