#include "phrases/training.hpp"

#include <atomic>

#include "phrases/groups.hpp"
#include "phrases/ordered_sinks.hpp"
#include "phrases/pair_links.hpp"
#include "phrases/scoring.hpp"

namespace tartib {
namespace {

Span<WordId> words_in(Span<WordId> sentence, Interval span) {
  return sentence.subspan(span.first, span.size());
}

}  // namespace

// A record is the target, the source, and as fields the links and each table's note.
std::pair<SortedRecords, uint64_t> Trainer::extract(size_t first, size_t last, int max_length,
                                                    const std::vector<PairTable*>& tables) const {
  struct Workspace {
    AlignmentGrid grid;
    std::string record, field;
  };
  PerThread<Workspace> workspaces(job_.threads);
  Sorter by_target = job_.sorter();
  std::atomic<uint64_t> instances = 0;
  for_each_sentence(corpus_, first, last, job_, [&](size_t sentence, unsigned thread) {
    auto& [grid, record, field] = static_cast<Workspace&>(workspaces[thread]);
    const Span<WordId> source = corpus_.source()[sentence], target = corpus_.target()[sentence];
    grid.load(corpus_, sentence, max_length);
    instances += grid.pairs().size();
    for (const PhrasePair& pair : grid.pairs()) {
      record.clear();
      target_code_.put(record, words_in(target, pair.target));
      source_code_.put(record, words_in(source, pair.source));
      field.clear();
      put_links(field, grid, pair);
      put_field(record, field);
      for (PairTable* table : tables) {
        field.clear();
        table->take_note(grid, pair, field, thread);
        put_field(record, field);
      }
      by_target.add(record, 1, thread);
    }
  });
  return {by_target.finish(), instances};
}

std::vector<RecordRange> Trainer::target_ranges(const SortedRecords& by_target) const {
  return by_target.split([&](std::string_view record) { return target_code_.front(record); });
}

std::pair<SortedRecords, CountsOfCounts> Trainer::count_targets(
    const SortedRecords& by_target, const std::vector<RecordRange>& ranges) const {
  PerThread<CountsOfCounts> counts(job_.threads);
  Sorter by_source = job_.sorter();
  job_.run(ranges.size(), [&](size_t range, unsigned thread) {
    std::string record;
    for (GroupReader group(by_target.read(ranges[range]), target_code_, source_code_); group.next();) {
      for (const GroupReader::Partner& source : group.partners()) {
        counts[thread].add(source.count);
        for (size_t i = source.begin; i < source.end; ++i) {
          record.assign(source.code).append(group.phrase());
          put_varint(record, group.marginal().count);
          put_varint(record, group.marginal().partners);
          by_source.add(record.append(group.tails()[i].bytes), group.tails()[i].count, thread);
        }
      }
    }
  });
  CountsOfCounts total;
  for (const CountsOfCounts& part : counts) total += part;
  return {by_source.finish(), total};
}

std::vector<RecordRange> Trainer::source_ranges(const SortedRecords& by_source) const {
  return by_source.split([&](std::string_view record) { return source_code_.front(record); });
}

uint64_t Trainer::score(const SortedRecords& by_source, Span<RecordRange> ranges, const LexicalTable& lexicon,
                        const PhraseProbability& probability, const TablePruning& pruning, bool extended,
                        Span<PairTable*> tables, Span<Sink> sinks) const {
  const ScoringModel model{corpus_,     source_code_, target_code_, lexicon,
                           probability, pruning,      extended,     tables};
  std::atomic<uint64_t> kept = 0;
  OrderedSinks output(sinks);
  std::vector<std::vector<std::string>> buffers(job_.threads);
  job_.run(ranges.size(), [&](size_t range, unsigned thread) {
    try {
      std::vector<std::string>& texts = buffers[thread];
      texts.resize(sinks.size());
      for (std::string& text : texts) text.clear();
      GroupScorer scorer(model, thread);
      uint64_t pairs = 0;
      for (GroupReader group(by_source.read(ranges[range]), source_code_, target_code_); group.next();) {
        pairs += scorer.write(group, texts);
      }
      kept += pairs;
      output.write(range, texts);
    } catch (...) {
      output.abandon();
      throw;
    }
  });
  return kept;
}

}  // namespace tartib
