// Tables, language models and weights, as text and in their binary forms.
#include <cmath>

#include "decoder/decoder.hpp"
#include "features/language_models.hpp"
#include "features/lexical_reordering.hpp"
#include "features/operation_sequence/feature.hpp"
#include "features/sparse_words/features.hpp"
#include "features/table_scores.hpp"
#include "learning/learner.hpp"
#include "lm/automaton.hpp"
#include "mixture/mixture.hpp"
#include "ordering/ngram_index.hpp"
#include "tables/phrase_index.hpp"
#include "tables/reordering_index.hpp"
#include "targets.hpp"
#include "text/utf8.hpp"

namespace tartib::fuzz {
namespace {

using namespace decoder;
using namespace features;
using namespace tables;

constexpr char kArpa[] = R"(\data\
ngram 1=5
ngram 2=4
ngram 3=2

\1-grams:
-2 <unk>
-99 <s> -0.5
-1 </s>
-0.7 x -0.25
-0.9 y -1e-1

\2-grams:
-0.3 <s> x -0.2
-0.4 x y -0.1
-0.5 y x
-0.6 y </s>

\3-grams:
-0.1 <s> x y
-0.2 x y </s>

\end\
)";
constexpr char kPhrases[] = R"(a ||| x|N ||| 0.5 0.25 ||| 0-0 ||| 1 1 1 ||| k 1
a ||| y|V ||| 0.5 1e-07 ||| 0-0
a ||| y|N ||| 0.5 1e-07 ||| 0-0
a b ||| y|V x|N ||| 1 1 ||| 0-1 1-0 ||| |||
b ||| y|V ||| 0 1
)";
constexpr char kOrientations[] = R"(a ||| x ||| 0.6 0.2 0.2
a b ||| y x ||| 0.2 0.6 0.2
b ||| y ||| 0.6 0.2 0.2
)";

std::string compiled_lm(std::string_view text) {
  return bytes_of([&](const Sink& sink) { lm::compile_arpa(lines_of(text), scratch(), sink); });
}
std::string compiled_phrases(std::string_view text) {
  return bytes_of(
      [&](const Sink& sink) { compile_phrase_table(lines_of(text), {2, 2}, "|", false, scratch(), sink); });
}
std::string compiled_orientations(std::string_view text) {
  return bytes_of(
      [&](const Sink& sink) { compile_reordering_table(lines_of(text), {3, true}, false, scratch(), sink); });
}

// The paths of a model's binary files.
struct Files {
  std::string phrases, orientations, lm;
};

void translate(const Files& files) {
  const features::Table table{std::make_shared<PhraseIndex>(files.phrases, PhraseShape{2, 2}, false),
                              "table",
                              0,
                              2,
                              {0},
                              {0, 1},
                              2,
                              {},
                              {}};
  const auto orientations =
      std::make_shared<ReorderingIndex>(files.orientations, ReorderingShape{3, true}, false);
  const ReorderingModel reordering{orientations, 2, 0, 0, kPhrase, {Columns{0, 1, 2, 2}, {}}, {}};
  const LanguageModel language_model{std::make_shared<lm::Automaton>(files.lm, false), 5, 0, true, 0};
  const Model model{
      {std::vector(12, 0.1f), {{"table_k", 1}}},
      {{{{table, false, {0, 1}}}, false}},
      {make_factory<TableScores>("table", 0),
       make_factory<LexicalReordering>("reordering", 2, std::vector{reordering}),
       make_factory<LanguageModels>("lm", 5, std::vector{language_model}),
       // These two read the word links.
       make_factory<operation_sequence::OperationSequence>("osm", 7, language_model.model, 0, 1, true),
       make_factory<sparse_words::UnlinkedWords>("words", 12, sparse_words::Words{0, false, {}}, true)}};
  Sentence sentence{};
  sentence.words = {{"a"}, {"b"}, {"c"}};
  sentence.guesses.resize(sentence.words.size());
  const Output output = Decoder(model, {6, 7, 10, 100, true, 10, 0, false})
                            .translate(sentence, {{{3, false, 3}}, {0}, Detail::kPhraseValues, true});
  expect(!output.lists[0].empty());
  for (const Translation& translation : output.lists[0]) {
    expect(std::isfinite(translation.values.score) && is_utf8(translation.text));
  }
}

// A file's text and its binary form are two targets. What compiles must also open and work.
void add_file(Targets& targets, const std::string& name, const std::string& text,
              std::string (*compile)(std::string_view), std::string Files::* file, const Files& others) {
  const auto use = [=](const std::string& path) {
    Files files = others;
    files.*file = path;
    translate(files);
  };
  targets[name] = {text, [=](std::string_view input) {
                     const std::string path = file_of(compile(input));
                     [&]() noexcept { use(path); }();
                   }};
  targets[name + "-binary"] = binary_target(compile(text), use);
}

void mix(std::string_view arpa) {
  lm::Mixture mixture(scratch());
  mixture.add_text(lines_of("x y z x"));
  mixture.add_model(lm::ArpaReader(lines_of(kArpa)));
  mixture.add_model(lm::ArpaReader(lines_of(arpa)));
  mixture.probabilities();
  const std::string mixed = bytes_of([&](const Sink& sink) { mixture.write_arpa({0.5, 0.5}, sink); });
  [&]() noexcept { compiled_lm(mixed); }();
}

void find_ngrams(const std::string& path) {
  const ordering::NgramIndex index(path, false);
  index.phrases({{{"x"}, 3}, {{"y", "x"}, 1}, {{"z"}, 1}});
  index.stupid_backoff(std::vector{index.id("<s>"), index.id("x"), index.id("y")});
}

Target learner_target() {
  constexpr BinaryFormat kFormat{"weights", 1};
  learning::Learner learner(learning::Weights(2));
  learner.ascend({{3, 1}, {257, -2}}, 1, 1);
  const std::string binary = bytes_of([&](const Sink& sink) {
    BinaryWriter file(kFormat, sink);
    learner.write(file);
    file.finish();
  });
  return binary_target(binary, [kFormat](const std::string& path) {
    // Large models are valid, but slow.
    if (const auto bits = BinaryReader(kFormat, path).value_section<uint32_t>(); bits > 12 && bits <= 30)
      return;
    BinaryReader file(kFormat, path);
    learning::Learner read(file);
    read.ascend({{read.weights().slot(~0ULL), 1}}, 1, 1);
    read.averaged();
  });
}

}  // namespace

void add_model_targets(Targets& targets) {
  const Files files{file_of(compiled_phrases(kPhrases), "phrases"),
                    file_of(compiled_orientations(kOrientations), "orientations"),
                    file_of(compiled_lm(kArpa), "lm")};
  add_file(targets, "phrase-table", kPhrases, compiled_phrases, &Files::phrases, files);
  add_file(targets, "reordering-table", kOrientations, compiled_orientations, &Files::orientations, files);
  add_file(targets, "lm", kArpa, compiled_lm, &Files::lm, files);
  targets["mixture"] = {kArpa, mix};
  // Trusted, so that no checksum keeps changes from the table of contents.
  targets["container"] = {
      compiled_orientations(kOrientations), [](std::string_view input) {
        Arena arena;
        ReorderingIndex(file_of(input), {3, true}, true).find(PhraseKey("a"), PhraseKey("x"), arena);
      }};
  const Corpus text(lines_of("x y x\ny x x y"), scratch());
  targets["ngram-index"] =
      binary_target(bytes_of([&](const Sink& sink) { ordering::compile_index(text, sink); }), find_ngrams);
  targets["learner"] = learner_target();
}

}  // namespace tartib::fuzz
