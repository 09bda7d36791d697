#include "lm/model.hpp"

#include "text/words.hpp"

namespace tartib::lm {

SentenceScore Model::score(std::string_view sentence) const {
  SentenceScore total;
  const std::unique_ptr<Scorer> words = scorer();
  State state = words->sentence_start();
  for_each_word(protect(sentence), [&](std::string_view text) {
    const WordId word = id(text);
    const float log_probability = words->advance(state, word);
    total.log_probability += log_probability;
    ++total.words;
    if (word == kUnknownWord) {
      total.unknown_log_probability += log_probability;
      ++total.unknown_words;
    }
  });
  total.log_probability += words->advance(state, id("</s>"));
  return total;
}

}  // namespace tartib::lm
