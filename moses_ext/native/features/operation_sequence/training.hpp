// A corpus as the text that an operation sequence model is estimated from.
#pragma once

#include "phrases/aligned_corpus.hpp"

namespace tartib::features::operation_sequence {

// A line for each sentence pair that has no empty side, with the words as they were typed.
void write_operations(const AlignedCorpus& corpus, const Sink& sink);

}  // namespace tartib::features::operation_sequence
