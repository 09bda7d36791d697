// Finds the transliterations among word pairs, with no examples to learn from (Sajjad, Fraser and Schmid
// 2012).
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace tartib::unknown_words {

using Letters = std::vector<uint32_t>;

constexpr size_t kLongestSpelling = 4;  // target letters for one source letter

// EM fits a mixture: a pair is spelled letter by letter, or its two words have nothing to do with each other.
// For a pair that is more likely the first, the result has how many target letters spell each source letter.
// For any other it is empty.
std::vector<std::vector<int>> mine_transliterations(const std::vector<std::pair<Letters, Letters>>& pairs,
                                                    int iterations);

}  // namespace tartib::unknown_words
