// A binary KenLM model, probing or trie, scored by the shared library of the kenlm package.
#pragma once

#include <memory>
#include <string>

#include "lm/model.hpp"

namespace tartib::lm {

// `load_method` is KenLM's number for it.
std::shared_ptr<Model> load_kenlm(const std::string& library, const std::string& path, int load_method);

}  // namespace tartib::lm
