// Choosing between the spellings of words with a language model.
#pragma once

#include <string>
#include <vector>

#include "lm/model.hpp"

namespace tartib {

// The likeliest sentence that takes one word from each of `choices`, none of which may be empty.
// Words are spelled as in the model.
std::vector<std::string> likeliest_sentence(const lm::Model& model,
                                            const std::vector<std::vector<std::string>>& choices);

}  // namespace tartib
