// What the readers of binarised phrase tables share: they check each entry, and keep its strings.
#pragma once

#include <mutex>
#include <unordered_set>

#include "base/bytes.hpp"
#include "binarized/formats.hpp"

namespace tartib::binarized {

void check_score_count(const std::string& file, uint64_t found, uint32_t expected);

// Appends a link like 0-1.
void add_link(std::string& links, uint64_t source, uint64_t target);

class BinarizedPhraseTable : public PhraseTable {
 public:
  // Most formats do not record it, so only the decoder's own limit holds.
  uint32_t longest_source() const override { return INT32_MAX; }

 protected:
  struct Draft {
    std::vector<float> scores;             // natural logarithms
    std::vector<std::string_view> tokens;  // which must last as long as the table
    std::string links, sparse_scores;
  };

  explicit BinarizedPhraseTable(Shape shape) : PhraseTable(true), shape_(shape) {}

  // Empties the `draft`. An error names the file of `origin`.
  void add(Draft& draft, const PhraseKey& source, Bytes origin, Entries& found) const;
  // A copy that lasts as long as the table.
  std::string_view kept(const std::string& text) const;

  const Shape shape_;

 private:
  mutable std::mutex mutex_;
  mutable std::unordered_set<std::string> kept_;
};

}  // namespace tartib::binarized
