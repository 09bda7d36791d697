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

// p(f|e) needs all the pairs of a target phrase together, and the table is ordered by source phrase. So the
// instances are sorted by target, given their target's totals, and sorted again by source.
class Trainer {
 public:
  Trainer(const AlignedCorpus& corpus, Span<PairTable*> tables, const Job& job)
      : corpus_(corpus),
        tables_(tables),
        job_(job),
        source_code_(corpus.source().vocabulary()),
        target_code_(corpus.target().vocabulary()) {}

  // Returns the number of instances. A record is the target, the source, the links and the notes.
  uint64_t extract(int max_length, Sorter& by_target) const {
    struct Workspace {
      AlignmentGrid grid;
      std::string record, field;
    };
    PerThread<Workspace> workspaces(job_.threads);
    std::atomic<uint64_t> instances = 0;
    for_each_sentence(corpus_, job_, [&](size_t sentence, unsigned thread) {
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
        for (PairTable* table : tables_) {
          field.clear();
          table->take_note(grid, pair, field, thread);
          put_field(record, field);
        }
        by_target.add(record, 1, thread);
      }
    });
    by_target.finish();
    return instances;
  }

  CountsOfCounts count_targets(const Sorter& by_target, Sorter& by_source) const {
    PerThread<CountsOfCounts> counts(job_.threads);
    const auto ranges = by_target.split([&](std::string_view record) { return target_code_.front(record); });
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
    by_source.finish();
    CountsOfCounts total;
    for (const CountsOfCounts& part : counts) total += part;
    return total;
  }

  void score(const Sorter& by_source, const LexicalTable& lexicon, const PhraseProbability& probability,
             bool extended, Span<Sink> sinks) const {
    const ScoringModel model{corpus_, source_code_, target_code_, lexicon, probability, extended, tables_};
    const auto ranges = by_source.split([&](std::string_view record) { return source_code_.front(record); });
    OrderedSinks output(sinks);
    std::vector<std::vector<std::string>> buffers(job_.threads);
    // Not Job::run, whose interrupt would skip a turn without abandoning it.
    parallel_for(ranges.size(), job_.threads, [&](size_t range, unsigned thread) {
      try {
        if (thread == 0) job_.check_interrupt();
        std::vector<std::string>& texts = buffers[thread];
        texts.resize(sinks.size());
        for (std::string& text : texts) text.clear();
        GroupScorer scorer(model, thread);
        for (GroupReader group(by_source.read(ranges[range]), source_code_, target_code_); group.next();) {
          scorer.write(group, texts);
        }
        output.write(range, texts);
      } catch (...) {
        output.abandon();
        throw;
      }
    });
    output.finish();
  }

 private:
  const AlignedCorpus& corpus_;
  Span<PairTable*> tables_;
  const Job& job_;
  PhraseCode source_code_, target_code_;
};

}  // namespace

TrainingCounts write_phrase_tables(const AlignedCorpus& corpus, const LexicalTable& lexicon, int max_length,
                                   Smoothing smoothing, bool extended, Span<PairTable*> tables,
                                   Span<Sink> sinks, const Job& job) {
  const Trainer trainer(corpus, tables, job);
  Sorter by_source = job.sorter();
  uint64_t instances;
  CountsOfCounts counts;
  {
    Sorter by_target = job.sorter();
    instances = trainer.extract(max_length, by_target);
    counts = trainer.count_targets(by_target, by_source);
  }
  const PhraseProbability probability(smoothing, counts);
  trainer.score(by_source, lexicon, probability, extended, sinks);
  return {instances, counts.pairs, probability.fell_back()};
}

}  // namespace tartib
