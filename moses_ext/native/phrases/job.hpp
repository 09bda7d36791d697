// Spreads the sentence pairs of a corpus over the threads of a job.
#pragma once

#include <algorithm>

#include "phrases/aligned_corpus.hpp"
#include "sorting/job.hpp"

namespace tartib {

// Calls visit(sentence, thread) for each sentence pair that has words on both sides.
template <class Visit>
void for_each_sentence(const AlignedCorpus& corpus, const Job& job, Visit&& visit) {
  constexpr size_t kSentencesPerTask = 128;
  job.run((corpus.size() + kSentencesPerTask - 1) / kSentencesPerTask, [&](size_t task, unsigned thread) {
    const size_t end = std::min(corpus.size(), (task + 1) * kSentencesPerTask);
    for (size_t sentence = task * kSentencesPerTask; sentence < end; ++sentence) {
      if (!corpus.has_empty_side(sentence)) visit(sentence, thread);
    }
  });
}

}  // namespace tartib
