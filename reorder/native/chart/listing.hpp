// The labels of all spans, as text.
#pragma once

#include "ccg/auto.hpp"

namespace tartib {

struct ListingCounts {
  uint64_t sentences = 0;
  uint64_t unparsed = 0;  // sentences with no derivation, and so no lines
  uint64_t spans = 0;
  uint64_t single = 0;  // spans with one label
};

// Writes `sentence TAB start TAB end TAB labels` for every span of up to `max_length` words.
ListingCounts list_labels(AutoReader derivations, size_t max_length, unsigned threads, const Sink& sink);

}  // namespace tartib
