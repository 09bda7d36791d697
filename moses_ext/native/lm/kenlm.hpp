// A binary model from KenLM's build_binary (Heafield 2011), of format version 5.
#pragma once

#include <memory>
#include <string>

#include "lm/model.hpp"
#include "text/lines.hpp"

namespace tartib::lm {

// When the file's pages come into memory.
enum class Loading {
  kLazy,      // as they are needed
  kPopulate,  // at once, shared with other processes
  kRead,      // at once, as a copy
};

std::shared_ptr<Model> load_kenlm(const std::string& path, Loading loading);

// Writes an ARPA file as KenLM's trie, with 8 bits for each weight beyond the 1-grams'. It sorts in
// `scratch`. Returns false, with nothing written, for iARPA, for a model of order 1, and for one that lacks
// the context or the suffix of an n-gram.
bool write_quantized_trie(LineReader lines, const std::string& scratch, const Sink& sink, bool needs_end);

}  // namespace tartib::lm
