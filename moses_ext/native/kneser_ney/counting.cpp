#include <algorithm>
#include <utility>

#include "kneser_ney/estimator.hpp"

namespace tartib::kneser_ney {
namespace {

constexpr size_t kSentencesPerTask = 512;

Vocabulary joint_vocabulary(const std::vector<const Corpus*>& corpora) {
  Vocabulary joint;
  for (const char* word : {"<unk>", "<s>", "</s>"}) joint.add(word);
  for (const Corpus* corpus : corpora) {
    for (WordId word = 0; word < corpus->vocabulary().size(); ++word) joint.add(corpus->vocabulary()[word]);
  }
  return joint;
}

// Calls visit(key, adjusted count, plain count) for every suffix of the sorted records. A whole record keeps
// its own count: it has the highest order or begins with <s>. A shorter one counts the distinct words before
// it.
template <class Visit>
void for_each_suffix(SortedReader reader, const RecordCode& code, Visit&& visit) {
  std::string open;  // the last record; its suffixes may still be seen again
  size_t length = 0;
  std::array<uint64_t, kMaxOrder + 1> counts{}, plain{};  // of those suffixes, by length
  const auto close_down_to = [&](size_t kept) {
    for (; length > kept; --length) {
      visit(code.words(open, 0, length), counts[length], plain[length]);
      plain[length - 1] += std::exchange(plain[length], 0);
    }
  };
  while (reader.next()) {
    const std::string_view key = reader.record();
    const size_t same_bytes =
        std::mismatch(key.begin(), key.end(), open.begin(), open.end()).first - key.begin();
    close_down_to(code.length(key.substr(0, same_bytes)));
    ++counts[length];
    for (const size_t whole = code.length(key); length < whole;) counts[++length] = 1;
    counts[length] = plain[length] = reader.count();
    open = key;
  }
  close_down_to(0);
}

// Adds the longest n-gram that ends at each word, and at each sentence's end.
void count(const Corpus& corpus, size_t first, size_t last, const Vocabulary& vocabulary, int order,
           const Job& job, Sorter& by_suffix) {
  const RecordCode code(vocabulary.size());
  std::vector<WordId> joint_ids(corpus.vocabulary().size());
  for (WordId word = 0; word < joint_ids.size(); ++word) {
    joint_ids[word] = vocabulary.find(corpus.vocabulary()[word]);
  }
  job.run((last - first + kSentencesPerTask - 1) / kSentencesPerTask, [&](size_t task, unsigned thread) {
    std::string backwards;
    const size_t start = first + task * kSentencesPerTask, end = std::min(last, start + kSentencesPerTask);
    for (size_t sentence = start; sentence < end; ++sentence) {
      const Span<WordId> words = corpus[sentence];
      backwards.clear();
      code.put(backwards, kSentenceEnd);
      for (size_t i = words.size(); i-- > 0;) code.put(backwards, joint_ids[words[i]]);
      code.put(backwards, kSentenceStart);
      for (size_t i = 0; i <= words.size(); ++i) by_suffix.add(code.words(backwards, i, order), 1, thread);
    }
  });
}

}  // namespace

SortedRecords count_ngrams(const std::vector<const Corpus*>& corpora, int order, size_t part, size_t parts,
                           const Job& job) {
  const Vocabulary vocabulary = joint_vocabulary(corpora);
  Sorter by_suffix = job.sorter();
  for (const Corpus* corpus : corpora) {
    const size_t first = corpus->size() * part / parts, last = corpus->size() * (part + 1) / parts;
    count(*corpus, first, last, vocabulary, order, job, by_suffix);
  }
  return by_suffix.finish();
}

Estimator::Estimator(const std::vector<const Corpus*>& corpora, const SortedRecords& counted,
                     const std::vector<uint64_t>& thresholds, const Job& job)
    : order_(thresholds.size()),
      job_(job),
      vocabulary_(joint_vocabulary(corpora)),
      code_(vocabulary_.size()),
      counts_(order_),
      unigram_counts_(vocabulary_.size()) {
  adjust_counts(counted, thresholds);
}

void Estimator::adjust_counts(const SortedRecords& by_suffix, const std::vector<uint64_t>& thresholds) {
  Sorter by_context = job_.sorter();
  const auto ranges = by_suffix.split([&](std::string_view key) { return code_.first_word(key); });
  PerThread<std::array<Counts, kMaxOrder>> parts(job_.threads);
  job_.run(ranges.size(), [&](size_t range, unsigned thread) {
    std::string record;
    for_each_suffix(by_suffix.read(ranges[range]), code_,
                    [&](std::string_view ngram, uint64_t count, uint64_t plain) {
                      const size_t length = code_.length(ngram);
                      const bool is_pruned = plain <= thresholds[length - 1];
                      parts[thread][length - 1].add(count, is_pruned);
                      if (length == 1) {
                        unigram_counts_[code_.word(ngram, 0)] = count;
                      } else {
                        code_.make_context_record(record, ngram);
                        by_context.add(record, MarkedCount::of(count, is_pruned), thread);
                      }
                    });
  });
  by_context_ = by_context.finish();
  for (const auto& part : parts) {
    for (int n = 0; n < order_; ++n) counts_[n] += part[n];
  }
  counts_[0].ngrams = vocabulary_.size();  // <unk> and <s> too
}

}  // namespace tartib::kneser_ney
