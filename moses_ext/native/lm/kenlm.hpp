// A binary model from KenLM's build_binary (Heafield 2011), of format version 5.
#pragma once

#include <memory>
#include <string>

#include "lm/model.hpp"

namespace tartib::lm {

// When the file's pages come into memory.
enum class Loading {
  kLazy,      // as they are needed
  kPopulate,  // at once, shared with other processes
  kRead,      // at once, as a copy
};

std::shared_ptr<Model> load_kenlm(const std::string& path, Loading loading);

}  // namespace tartib::lm
