#include "features/operation_sequence/training.hpp"

#include <algorithm>

#include "base/interrupt.hpp"
#include "features/operation_sequence/operations.hpp"
#include "text/words.hpp"

namespace tartib::features::operation_sequence {
namespace {

constexpr size_t kBlockBytes = 1 << 18;

std::vector<std::string_view> words_of(const Corpus& corpus, size_t sentence) {
  std::vector<std::string_view> words;
  for (WordId word : corpus[sentence]) words.push_back(corpus.vocabulary()[word]);
  return words;
}

// For each source word, how many links it has in the whole corpus.
std::vector<uint64_t> count_links(const AlignedCorpus& corpus) {
  std::vector<uint64_t> counts(corpus.source().vocabulary().size());
  for (size_t sentence = 0; sentence < corpus.size(); ++sentence) {
    check_interrupt(sentence);
    const Span<WordId> words = corpus.source()[sentence];
    for (const Link& link : corpus.links(sentence)) ++counts[words[link.source]];
  }
  return counts;
}

std::vector<LexicalOperation> operations_of(const AlignedCorpus& corpus, size_t sentence,
                                            const std::vector<uint64_t>& link_counts) {
  const std::vector<std::string_view> source = words_of(corpus.source(), sentence);
  std::vector<std::string_view> target = words_of(corpus.target(), sentence);
  std::vector<WordLink> links;
  std::vector<int> target_links(target.size());
  for (const Link& link : corpus.links(sentence)) {
    links.push_back({static_cast<int>(link.source), static_cast<int>(link.target)});
    ++target_links[link.target];
  }
  // A word that is linked only once, and to itself, stands for the unknown words that the decoder copies.
  for (const auto& [i, j] : links) {
    const bool is_singleton = link_counts[corpus.source()[sentence][i]] == 1 && target_links[j] == 1;
    if (is_singleton && source[i] == target[j]) target[j] = kIdentical;
  }
  return lexical_operations(source, target, links);
}

void append_line(Span<LexicalOperation> operations, int source_length, std::string& text) {
  const auto append = [&](std::string_view name) { text.append(name).append(" "); };
  const Range whole{0, source_length};
  Cursor cursor;
  cursor.reset(0, {&whole, 1}, source_length);
  for (const LexicalOperation& operation : operations) {
    const Move move = operation.kind == Kind::kTargetOnly ? Move{} : cursor.generate(operation.source);
    if (move.leaves_gap) append(kInsertGap);
    if (move.jumps_forward) append(kJumpForward);
    if (move.jumps_back) append(jump_back(move.jumps_back));
    if (move.skips) append(kInsertGap);
    append(restore(operation.name));
  }
  text.append("\n");
}

}  // namespace

void write_operations(const AlignedCorpus& corpus, const Sink& sink) {
  const std::vector<uint64_t> link_counts = count_links(corpus);
  std::string text;
  for (size_t sentence = 0; sentence < corpus.size(); ++sentence) {
    if (corpus.has_empty_side(sentence)) continue;
    const int length = static_cast<int>(corpus.source()[sentence].size());
    append_line(operations_of(corpus, sentence, link_counts), length, text);
    if (text.size() < kBlockBytes) continue;
    sink(text);
    text.clear();
  }
  sink(text);
}

}  // namespace tartib::features::operation_sequence
