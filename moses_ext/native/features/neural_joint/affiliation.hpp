// Which source word a target word is affiliated with (Devlin et al. 2014), in training and in the search.
#pragma once

#include <vector>

#include "features/phrase_pair.hpp"

namespace tartib::features::neural_joint {

struct Affiliation {
  int source;
  bool is_linked;
};

// A word with several links takes the middle one. A word with none takes after the nearest that has any, and
// of two, the one on its right. If there are no links at all, the words lie along the diagonal. `links` must
// be sorted by source.
inline std::vector<Affiliation> affiliate(Span<WordLink> links, int source_size, int target_size) {
  std::vector<Affiliation> words(target_size, {0, false});
  std::vector<int> counts(target_size), seen(target_size);
  for (const WordLink& link : links) ++counts[link.target];
  for (const WordLink& link : links) {
    if (seen[link.target]++ == (counts[link.target] - 1) / 2) words[link.target] = {link.source, true};
  }
  for (int word = 0; word < target_size; ++word) {
    if (links.empty()) {
      words[word] = {static_cast<int>((2 * int64_t{word} + 1) * source_size / (2 * target_size)), true};
    }
    for (int distance = 1; !words[word].is_linked; ++distance) {
      const int right = word + distance, left = word - distance;
      const int nearest = right < target_size && counts[right] ? right
                          : left >= 0 && counts[left]          ? left
                                                               : -1;
      if (nearest < 0) continue;
      words[word].source = words[nearest].source;
      break;
    }
  }
  return words;
}

}  // namespace tartib::features::neural_joint
