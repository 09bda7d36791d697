// What the decoders ask of a table, whatever its format. Any number of threads may ask at once.
#pragma once

#include <string_view>
#include <vector>

#include "base/arena.hpp"
#include "tables/table_text.hpp"

namespace tartib::tables {

class Table {
 public:
  virtual ~Table() = default;
  // The key of a phrase, with as much as this table needs of it. More words can be added.
  PhraseKey key(std::string_view phrase = {}) const { return PhraseKey(phrase, needs_text_); }

 protected:
  explicit Table(bool needs_text) : needs_text_(needs_text) {}

 private:
  bool needs_text_;
};

class PhraseTable : public Table {
 public:
  // One line of the table, less its source phrase. Its strings last as long as the table.
  struct Entry {
    Span<float> scores;                     // natural logarithms
    Span<std::string_view> tokens;          // target words with all their factors
    std::string_view links, sparse_scores;  // as in a text table; the links lie inside the pair
  };
  // Holds the entries of a look-up until the next.
  struct Entries {
    std::vector<Entry> entries;
    Arena arena;

    void clear() {
      entries.clear();
      arena.reset();
    }
  };

  using Table::Table;

  virtual uint32_t longest_source() const = 0;
  // The translations of `source`, in the table's order.
  virtual void find(const PhraseKey& source, Entries& found) const = 0;
  virtual bool contains(const PhraseKey& source) const {
    Entries found;
    find(source, found);
    return !found.entries.empty();
  }
};

class ReorderingTable : public Table {
 public:
  uint32_t columns() const { return columns_; }
  // The natural logarithms of the pair's probabilities, which may lie in `arena`, or nullptr. A side that the
  // table lacks is empty.
  virtual const float* find(const PhraseKey& source, const PhraseKey& target, Arena& arena) const = 0;

 protected:
  ReorderingTable(bool needs_text, uint32_t columns) : Table(needs_text), columns_(columns) {}

 private:
  uint32_t columns_;
};

}  // namespace tartib::tables
