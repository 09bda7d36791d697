// Spreads the sentence pairs of a corpus over the threads of a job.
#pragma once

#include <algorithm>

#include "phrases/aligned_corpus.hpp"
#include "sorting/job.hpp"

namespace tartib {

// Calls visit(sentence, thread) for each sentence pair from `first` up to `last` that has words on both
// sides.
template <class Visit>
void for_each_sentence(const AlignedCorpus& corpus, size_t first, size_t last, const Job& job,
                       Visit&& visit) {
  constexpr size_t kSentencesPerTask = 128;
  job.run((last - first + kSentencesPerTask - 1) / kSentencesPerTask, [&](size_t task, unsigned thread) {
    const size_t start = first + task * kSentencesPerTask, end = std::min(last, start + kSentencesPerTask);
    for (size_t sentence = start; sentence < end; ++sentence) {
      if (!corpus.has_empty_side(sentence)) visit(sentence, thread);
    }
  });
}

}  // namespace tartib
