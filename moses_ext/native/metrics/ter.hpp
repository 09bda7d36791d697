// Translation edit rate (Snover et al. 2006): word edits plus shifts of whole blocks, found greedily.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace tartib {

// The edits that turn each hypothesis into its reference; both are words with spaces between them.
// The search keeps to the limits and tie-breaks of sacrebleu's, so the counts are the same.
std::vector<uint32_t> count_ter_edits(const std::vector<std::pair<std::string, std::string>>& pairs,
                                      unsigned threads);

}  // namespace tartib
