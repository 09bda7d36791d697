#include "chart/listing.hpp"

#include "base/parallel.hpp"
#include "chart/labels.hpp"

namespace tartib {
namespace {

struct Listing {
  std::string text;
  uint64_t spans = 0, single = 0;
};

Listing list_sentence(uint64_t sentence, const Derivation& derivation, size_t max_length) {
  const size_t words = derivation.tokens().size();
  max_length = std::min(max_length, words);
  const std::vector<Category> table = label_table(derivation, max_length);
  const auto label = [&](size_t start, size_t end) { return table[start * max_length + end - start - 1]; };
  Listing listing;
  for (size_t start = 0; start < words; ++start) {
    const std::string prefix = std::to_string(sentence) + '\t' + std::to_string(start) + '\t';
    for (size_t end = start + 1; end <= std::min(start + max_length, words); ++end) {
      listing.text.append(prefix).append(std::to_string(end)) += '\t';
      cover_with_labels(start, end, max_length, label,
                        [&](size_t from, size_t to) { listing.text.append(label(from, to).text()) += ' '; });
      listing.text.back() = '\n';
      ++listing.spans;
      listing.single += bool(label(start, end));
    }
  }
  return listing;
}

}  // namespace

ListingCounts list_labels(AutoReader derivations, size_t max_length, unsigned threads, const Sink& sink) {
  ListingCounts counts;
  uint64_t parsed = 0;
  for (std::vector<AutoEntry> batch; derivations.next_batch(batch);) {
    std::vector<Listing> listings(batch.size());
    parallel_for(batch.size(), threads, [&](size_t i, unsigned) {
      listings[i] = list_sentence(batch[i].sentence, derivations.parse(batch[i]), max_length);
    });
    std::string text;
    for (const Listing& listing : listings) {
      text += listing.text;
      parsed += listing.spans > 0;
      counts.spans += listing.spans;
      counts.single += listing.single;
    }
    sink(text);
    counts.sentences = batch.back().sentence + 1;
  }
  counts.unparsed = counts.sentences - parsed;
  return counts;
}

}  // namespace tartib
