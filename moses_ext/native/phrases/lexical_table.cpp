#include "phrases/lexical_table.hpp"

#include <algorithm>
#include <numeric>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib {
namespace {

constexpr size_t kWriteBytes = 1 << 20;
constexpr BinaryFormat kFormat{"Tartib lexical table", 1};

template <class T>
std::vector<T> copy_section(BinaryReader& file) {
  const Span<T> values = file.map_section<T>();
  return {values.begin(), values.end()};
}

// NULL takes the id after the last word's.
WordId null_of(const Corpus& corpus) { return corpus.vocabulary().size(); }

// A real word that is spelled NULL gets an escape, and so does a real word that is spelled like that escape.
std::string_view spelling(const Corpus& corpus, WordId id) {
  if (id == null_of(corpus)) return "NULL";
  const std::string_view word = corpus.vocabulary()[id];
  return word == "NULL" ? "&#x4e;ULL" : word == "&#x4e;ULL" ? "&#x26;#x4e;ULL" : word;
}

struct Cell {
  WordId source, target;

  explicit Cell(std::string_view record) : source(take_fixed(record, 4)), target(take_fixed(record, 4)) {}
};

SortedRecords count_links(const AlignedCorpus& corpus, const Job& job) {
  Sorter cells = job.sorter();
  for_each_sentence(corpus, 0, corpus.size(), job, [&](size_t sentence, unsigned thread) {
    const auto count = [&](WordId source, WordId target) {
      std::string record;
      put_fixed(record, uint64_t{source} << 32 | target, 8);
      cells.add(record, 1, thread);
    };
    const Span<WordId> source = corpus.source()[sentence], target = corpus.target()[sentence];
    std::vector<bool> source_aligned(source.size()), target_aligned(target.size());
    for (const Link link : corpus.links(sentence)) {
      count(source[link.source], target[link.target]);
      source_aligned[link.source] = target_aligned[link.target] = true;
    }
    for (size_t i = 0; i < source.size(); ++i) {
      if (!source_aligned[i]) count(source[i], null_of(corpus.target()));
    }
    for (size_t i = 0; i < target.size(); ++i) {
      if (!target_aligned[i]) count(null_of(corpus.source()), target[i]);
    }
  });
  return cells.finish();
}

// Appends the line for p(word | given), and returns the probability as it was written.
double append_line(std::string& text, std::string_view word, std::string_view given, double probability) {
  const size_t number = text.append(word).append(" ").append(given).append(" ").size();
  append_fixed(text, probability, 7);
  parse_number(std::string_view(text).substr(number), probability);
  text += '\n';
  return probability;
}

}  // namespace

LexicalTable::LexicalTable(const AlignedCorpus& corpus, const Job& job, const Sink& f2e, const Sink& e2f)
    : targets_(job.scratch), weights_(job.scratch) {
  const SortedRecords cells = count_links(corpus, job);

  const WordId null_source = null_of(corpus.source()), null_target = null_of(corpus.target());
  std::vector<uint64_t> source_totals(null_source + 1), target_totals(null_target + 1);
  row_starts_.resize(source_totals.size() + 1);
  for (SortedReader reader = cells.read(); reader.next();) {
    const Cell cell(reader.record());
    source_totals[cell.source] += reader.count();
    target_totals[cell.target] += reader.count();
    ++row_starts_[cell.source + 1];
  }
  std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());

  source_given_null_.resize(null_source);
  target_given_null_.resize(null_target);
  std::string f2e_text, e2f_text;
  const auto flush = [&] {
    f2e(f2e_text), f2e_text.clear();
    e2f(e2f_text), e2f_text.clear();
  };
  for (SortedReader reader = cells.read(); reader.next();) {
    const Cell cell(reader.record());
    const std::string_view source = spelling(corpus.source(), cell.source);
    const std::string_view target = spelling(corpus.target(), cell.target);
    const double count = reader.count();
    const Weights weights{append_line(f2e_text, target, source, count / source_totals[cell.source]),
                          append_line(e2f_text, source, target, count / target_totals[cell.target])};
    targets_.push_back(cell.target);
    weights_.push_back(weights);
    if (cell.source == null_source) target_given_null_[cell.target] = weights.target_given_source;
    if (cell.target == null_target) source_given_null_[cell.source] = weights.source_given_target;
    if (f2e_text.size() >= kWriteBytes) flush();
  }
  flush();
  targets_.finish();
  weights_.finish();
}

LexicalTable::LexicalTable(BinaryReader& file)
    : row_starts_(copy_section<uint64_t>(file)),
      targets_(file),
      weights_(file),
      source_given_null_(copy_section<double>(file)),
      target_given_null_(copy_section<double>(file)) {}

LexicalTable LexicalTable::load(const std::string& path) {
  BinaryReader file(kFormat, path);
  return LexicalTable(file);
}

void LexicalTable::save(const Sink& sink) const {
  BinaryWriter writer(kFormat, sink);
  writer.write_section<uint64_t>(row_starts_);
  targets_.save(writer);
  weights_.save(writer);
  writer.write_section<double>(source_given_null_);
  writer.write_section<double>(target_given_null_);
  writer.finish();
}

LexicalTable::Weights LexicalTable::linked(WordId source, WordId target) const {
  // A binary search without branches, which would be mispredicted half the time.
  const Span<WordId> targets = targets_.view();
  size_t cell = row_starts_[source];
  for (size_t size = row_starts_[source + 1] - cell; size > 1; size -= size / 2) {
    cell += targets[cell + size / 2] <= target ? size / 2 : 0;
  }
  return weights_[cell];
}

}  // namespace tartib
