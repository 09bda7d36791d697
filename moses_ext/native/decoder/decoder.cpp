#include "decoder/decoder.hpp"

#include <unordered_set>

namespace tartib::decoder {

std::vector<Translation> Decoder::translate(const Sentence& sentence, const OutputOptions& output) {
  std::unique_ptr<Search> search = borrow_search();
  Derivations derivations(search->run(sentence, output.nbest > 1));

  std::vector<Translation> translations;
  std::unordered_set<std::string> seen;
  Derivation derivation;
  for (size_t tried = 0;
       translations.size() < output.nbest && tried < output.derivations && derivations.next(derivation);
       ++tried) {
    if (output.distinct && !seen.insert(text_of(derivation, output.factors)).second) continue;
    translations.push_back(make_translation(model_, derivation, output.factors));
  }

  const std::lock_guard lock(mutex_);
  idle_.push_back(std::move(search));
  return translations;
}

std::unique_ptr<Search> Decoder::borrow_search() {
  const std::lock_guard lock(mutex_);
  if (idle_.empty()) return std::make_unique<Search>(model_, options_);
  std::unique_ptr<Search> search = std::move(idle_.back());
  idle_.pop_back();
  return search;
}

}  // namespace tartib::decoder
