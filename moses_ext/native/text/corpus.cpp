#include "text/corpus.hpp"

#include "text/words.hpp"

namespace tartib {
namespace {

constexpr BinaryFormat kFormat{"Tartib corpus", 1};

}  // namespace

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

Corpus::Corpus(std::string name, BinaryReader& file)
    : name_(std::move(name)), vocabulary_(VocabularyView::map(file)), words_(file), starts_(file) {}

Corpus Corpus::load(const std::string& path) {
  BinaryReader file(kFormat, path);
  return {path, file};
}

void Corpus::save(const Sink& sink) const {
  BinaryWriter writer(kFormat, sink);
  vocabulary_.view().write(writer);
  words_.save(writer);
  starts_.save(writer);
  writer.finish();
}

}  // namespace tartib
