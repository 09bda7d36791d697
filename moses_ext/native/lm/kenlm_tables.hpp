// The two ways in which a KenLM binary holds its words and n-grams: hash tables, and a bit-packed trie.
#pragma once

#include <memory>
#include <vector>

#include "base/bytes.hpp"
#include "base/span.hpp"
#include "lm/model.hpp"

namespace tartib::lm {

struct NgramWeights {
  float log_probability;
  float backoff;  // -0 if no longer n-gram begins with this one, and for the highest order
};

class KenLmTables {
 public:
  virtual ~KenLmTables() = default;

  // From the MurmurHash of a word.
  virtual WordId id(uint64_t hash) const = 0;
  // `reversed` is a word and then its history, the latest first, with no more words than the model's order.
  // Writes the weights of its 1-gram, 2-gram and so on for as long as the model has them. Returns how many.
  virtual size_t find(Span<WordId> reversed, NgramWeights* weights) const = 0;
};

// For both, `body` is what follows the file's header, and `counts` has those of 2 or more orders.
std::unique_ptr<KenLmTables> probing_tables(Bytes body, Span<uint64_t> counts, float multiplier,
                                            bool has_rest_costs);
std::unique_ptr<KenLmTables> trie_tables(Bytes body, Span<uint64_t> counts, bool is_quantized,
                                         bool has_short_pointers);

}  // namespace tartib::lm
