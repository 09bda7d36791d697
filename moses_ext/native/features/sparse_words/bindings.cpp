#include <nanobind/stl/unordered_set.h>

#include "features/python.hpp"
#include "features/sparse_words/features.hpp"

using namespace tartib::features;
using namespace tartib::features::sparse_words;
using namespace nb::literals;

TARTIB_MODULE(module) {
  nb::class_<Words>(module, "Words")
      .def(nb::init<int, bool, std::unordered_set<std::string>>(), "factor"_a, "is_restricted"_a, "listed"_a);
  nb::class_<WordTranslationTemplates>(module, "WordTranslationTemplates")
      .def(nb::init<Words, Words, bool, bool, bool>(), "source"_a, "target"_a, "simple"_a, "source_context"_a,
           "ignores_punctuation"_a);
  bind_feature<PhraseLength>(module, "phrase_length");
  bind_feature<UnlinkedWords, Words, bool>(module, "unlinked_words");
  bind_feature<WordTranslation, WordTranslationTemplates>(module, "word_translation");
}
