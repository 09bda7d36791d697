#include "text/corpus.hpp"
#include "text/python.hpp"
#include "text/utf8.hpp"
#include "text/words.hpp"

using namespace tartib;
using namespace nb::literals;

TARTIB_MODULE(module) {
  // A thread that still waits for input at exit holds its objects, which is no leak. This sets all modules.
  nb::set_leak_warnings(false);

  module.def(
      "split_words",
      [](std::string_view line) {
        std::vector<std::string_view> words;
        for_each_word(line, [&](std::string_view word) { words.push_back(word); });
        return words;
      },
      "line"_a, "Splits at spaces and tabs, as Moses does.");
  module.def("is_utf8", [](const nb::bytes& bytes, size_t start, size_t end) {
    const std::string_view text = std::string_view(bytes.c_str(), bytes.size()).substr(start, end - start);
    const nb::gil_scoped_release release;
    return is_utf8(text);
  });
  module.def("count_lines", [](const nb::bytes& bytes) {
    const std::string_view text(bytes.c_str(), bytes.size());
    size_t lines = 0;
    for (size_t end = 0; (end = text.find('\n', end)) != text.npos; ++end) ++lines;
    return lines;
  });
  module.def("protect", &protect, "text"_a, "Hides what a table or an LM would read as syntax.");
  module.def("restore", &restore, "text"_a, "Undoes `protect`.");

  nb::class_<Corpus>(module, "Corpus", "Tokenised text as integer ids, kept on disk in the folder `scratch`.")
      .def(
          "__init__",
          [](Corpus* self, nb::handle file, const std::string& scratch) {
            const nb::gil_scoped_release release;
            new (self) Corpus(read_lines(file), scratch);
          },
          "file"_a, "scratch"_a)
      .def_static("_load", &Corpus::load, ReleaseGil())
      .def("_save", &save_to<Corpus>)
      .def("_start",
           [](const Corpus& corpus, size_t index) {
             if (index >= corpus.size()) throw nb::index_error();
             return corpus.start(index);
           })
      .def_prop_ro("_vocabulary_size", [](const Corpus& corpus) { return corpus.vocabulary().size(); })
      .def_prop_ro("name", &Corpus::name)
      .def_prop_ro("word_count", &Corpus::word_count)
      .def("__len__", &Corpus::size)
      .def("__getitem__", [](const Corpus& corpus, size_t index) {
        if (index >= corpus.size()) throw nb::index_error();
        std::vector<std::string_view> words;
        for (WordId word : corpus[index]) words.push_back(corpus.vocabulary()[word]);
        return words;
      });
}
