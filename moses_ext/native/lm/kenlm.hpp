// A binary KenLM model, probing or trie, scored by the shared library of the kenlm package.
#pragma once

#include <memory>
#include <string>

#include "lm/model.hpp"

namespace tartib::lm {

std::shared_ptr<Model> load_kenlm(const std::string& library, const std::string& path);

}  // namespace tartib::lm
