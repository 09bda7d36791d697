#include "lm/model.hpp"

#include "text/words.hpp"

namespace tartib::lm {

Model::Model(const std::string& path)
    : file_(kFormat, path),
      order_(file_.value_section<int>()),
      vocabulary_(VocabularyView::map(file_)),
      states_(file_.map_section<StateRecord>()),
      arcs_(file_.map_section<Arc>()) {}

Model::SentenceScore Model::score(std::string_view sentence) const {
  SentenceScore total;
  State state = sentence_start();
  for_each_word(protect(sentence), [&](std::string_view text) {
    const WordId word = id(text);
    const float log_probability = advance(state, word);
    total.log_probability += log_probability;
    ++total.words;
    if (word == kUnknownWord) {
      total.unknown_log_probability += log_probability;
      ++total.unknown_words;
    }
  });
  total.log_probability += advance(state, kSentenceEnd);
  return total;
}

}  // namespace tartib::lm
