// The phrase-based decoder.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "decoder/search.hpp"
#include "decoder/translation.hpp"

namespace tartib::decoder {

struct OutputOptions {
  size_t nbest;
  bool distinct;       // keep only the best derivation of each text
  size_t derivations;  // to look through at most
  std::vector<int> factors;
};

class Decoder {
 public:
  Decoder(Model model, SearchOptions options) : model_(std::move(model)), options_(options) {}

  // At least one translation, best first. Any number of threads may call this at once.
  std::vector<Translation> translate(const Sentence& sentence, const OutputOptions& output);

 private:
  std::unique_ptr<Search> borrow_search();

  const Model model_;
  const SearchOptions options_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Search>> idle_;
};

}  // namespace tartib::decoder
