// Spells a word in another script with an n-gram model over pairs of letters (Li, Zhang and Su 2004).
#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "lm/model.hpp"

namespace tartib::unknown_words {

class Transliterator {
 public:
  // `units` are the model's words. Each is a source letter, a colon, and the letters that spell it.
  Transliterator(std::shared_ptr<lm::Model> model, const std::vector<std::string>& units);

  // The spellings that a beam of `width` finds, each with the natural log of its share of them, best first.
  // There are none if a letter is unknown.
  std::vector<std::pair<std::string, float>> spell(const std::vector<std::string>& letters,
                                                   size_t width) const;

 private:
  struct Unit {
    WordId id;
    std::string target;
  };

  std::shared_ptr<lm::Model> model_;
  std::unordered_map<std::string, std::vector<Unit>> units_;
};

}  // namespace tartib::unknown_words
