// Reading sorted records of phrase pairs one phrase at a time.
#pragma once

#include <string>
#include <vector>

#include "phrases/pair_table.hpp"
#include "phrases/phrase_code.hpp"
#include "phrases/smoothing.hpp"
#include "sorting/runs.hpp"

namespace tartib {

// Yields all the records that begin with one phrase, split by their second phrase, its partner.
class GroupReader {
 public:
  struct Partner {
    std::string_view code;
    uint64_t count;
    size_t begin, end;  // among the group's tails
  };

  GroupReader(SortedReader reader, const PhraseCode& phrases, const PhraseCode& partners)
      : reader_(std::move(reader)), phrase_code_(phrases), partner_code_(partners), more_(reader_.next()) {}

  // Moves to the next phrase, or returns false at the end.
  bool next();

  std::string_view phrase() const { return phrase_; }
  Marginal marginal() const { return {count_, partners_.size()}; }
  const std::vector<Partner>& partners() const { return partners_; }
  // What follows the two codes in each record. The caller may take fields off them.
  std::vector<CountedBytes>& tails() { return tails_; }

 private:
  SortedReader reader_;
  const PhraseCode &phrase_code_, &partner_code_;
  bool more_;
  std::string phrase_, stored_;
  uint64_t count_ = 0;
  std::vector<Partner> partners_;
  std::vector<CountedBytes> tails_;
};

}  // namespace tartib
