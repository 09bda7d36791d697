// Whether a word of the corpus is a leaf of a derivation, which other tools may have spelled their own way.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace tartib {

// Unicode case folding. It is called, from any thread, only when ASCII's does not settle the matter.
using FoldCase = std::function<std::string(const std::string&)>;

// Sees through letter case, Moses' escapes, protect(), and the Penn Treebank's brackets and quotes.
bool same_word(std::string_view first, std::string_view second, const FoldCase& fold_case);

}  // namespace tartib
