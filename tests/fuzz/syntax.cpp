// Alignments, categories, derivations, span labels and the dependency parser.
#include "alignment/links.hpp"
#include "chart/listing.hpp"
#include "chart/span_labels.hpp"
#include "dependency/model.hpp"
#include "phrases/aligned_corpus.hpp"
#include "phrases/grid.hpp"
#include "targets.hpp"
#include "text/utf8.hpp"

namespace tartib::fuzz {
namespace {

constexpr char kDerivations[] = R"(ID=1 PARSER=GOLD
(<T S[dcl] 1 2> (<T S/(S\NP) 0 1> (<L NP PRP PRP I NP>) ) (<T S[dcl]\NP 0 2> (<L (S[dcl]\NP)/NP V V see (S[dcl]\NP_1)/NP_2>) (<T NP 0 1> (<L N NN NN it N>) ) ) )
ID=3
(<T NP 0 2> (<L NP X X -LRB- NP>) (<T NP[conj] 1 2> (<L conj CC CC and conj>) (<T NP 0 2> (<L NP X X B NP>) (<L . . . . .>) ) ) )
)";

const Corpus& corpus() {
  static const Corpus text(lines_of("I see it\nno parse\n( and b ."), scratch());
  return text;
}

void read_alignment(std::string_view input) {
  const AlignedCorpus aligned(corpus(), corpus(), lines_of(input), scratch());
  if (aligned.size() != corpus().size()) return;
  aligned.check_links();
  AlignmentGrid grid;
  for (size_t sentence = 0; sentence < aligned.size(); ++sentence) grid.load(aligned, sentence, 7);
}

void symmetrize(std::string_view input) {
  const size_t middle = std::min(input.find('#'), input.size());
  alignment::symmetrize(lines_of(input.substr(0, middle)),
                        lines_of(input.substr(std::min(middle + 1, input.size()))),
                        {alignment::Method::kGrow, true, true, true}, [](std::string_view) {});
}

void read_category(std::string_view input) {
  if (!is_utf8(input)) return;
  const Category category = Category::parse(input);
  [&]() noexcept { expect(Category::parse(category.text()) == category && is_utf8(category.text())); }();
}

void read_derivations(std::string_view input) {
  AutoReader reader(lines_of(input));
  for (AutoEntry entry; reader.next(entry);) {
    const std::string written = format_auto(reader.parse(entry));
    [&]() noexcept { expect(parse_auto(written).tokens().size() == reader.parse(entry).tokens().size()); }();
  }
  list_labels(AutoReader(lines_of(input)), 7, 1, [](std::string_view text) { expect(is_utf8(text)); });
}

std::string label_corpus(std::string_view derivations) {
  const auto all_nouns = [](Sentences sentences) {
    for (auto& words : sentences) words.assign(words.size(), "N");
    return sentences;
  };
  MatchedDerivations matched(corpus(), AutoReader(lines_of(derivations)));
  SpanLabels labels(corpus(), 3, scratch());
  while (const auto batch = matched.next_batch()) {
    labels.add(
        label_batch(*batch, labels.max_length(), all_nouns, [](const std::string& word) { return word; }));
  }
  labels.finish();
  return bytes_of([&](const Sink& sink) { labels.save(sink); });
}

void read_labels(const std::string& path) {
  const SpanLabels spans(corpus(), path);
  std::vector<Label> labels;
  for (size_t sentence = 0; sentence < corpus().size(); ++sentence) {
    for (const auto query : {&SpanLabels::labels, &SpanLabels::supertags}) {
      (spans.*query)(sentence, 0, corpus()[sentence].size(), labels);
      for (const Label& label : labels) expect(is_utf8(spans.text(label.id)));
    }
  }
}

// Written by its sections, as the weights of a real one would make inputs large.
Target parser_target() {
  using namespace std::string_view_literals;
  const auto two = "\2\0\0\0"sv, one_as_float = "\0\0\x80\x3F"sv, packed = "\3\5\xFF\xF0"sv;
  const std::string binary = bytes_of([&](const Sink& sink) {
    BinaryWriter file({"Tartib dependency parser", 1}, sink);
    for (const std::string_view section :
         {"en"sv, two, "N"sv, "V"sv, two, "obj"sv, "det"sv, "12345678"sv, one_as_float, packed, one_as_float,
          packed, one_as_float, packed}) {
      file.write_section<char>({section.data(), section.size()});
    }
    file.finish();
  });
  return binary_target(binary, [](const std::string& path) {
    const std::vector<std::string> words{"i", "see", "it"};
    expect(dependency::Model::load(path).parse(words, words).heads.size() == words.size());
  });
}

}  // namespace

void add_syntax_targets(Targets& targets) {
  targets["alignment"] = {"0-0 2-1 1-2\n\n3-0 0-3 1-1", read_alignment};
  targets["symmetrize"] = {"0-0 2-1 1-2\n1-0\n#0-0 1-1 2-1\n\n", symmetrize};
  targets["category"] = {R"(((S[dcl]{_}\NP_12:B<1>)/.,(S[_G3]|NP))[conj])", read_category};
  targets["derivations"] = {kDerivations, read_derivations};
  targets["matching"] = {kDerivations,
                         [](std::string_view input) { read_labels(file_of(label_corpus(input))); }};
  targets["span-labels"] = binary_target(label_corpus(kDerivations), read_labels);
  targets["dependency-parser"] = parser_target();
}

}  // namespace tartib::fuzz
