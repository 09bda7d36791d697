#include "text/corpus.hpp"

#include "text/words.hpp"

namespace tartib {

Corpus::Corpus(LineReader lines, const std::string& scratch)
    : name_(lines.name()), words_(scratch), starts_(scratch) {
  starts_.push_back(0);
  for (std::string_view line; lines.next(line);) {
    for_each_word(protect(line), [&](std::string_view word) { words_.push_back(vocabulary_.add(word)); });
    starts_.push_back(words_.size());
  }
  words_.finish();
  starts_.finish();
}

}  // namespace tartib
