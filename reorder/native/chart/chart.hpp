// The packed chart of Mehay and Brew (2012): every derivation that means what the given one means.
#pragma once

#include <vector>

#include "base/span.hpp"
#include "chart/meaning.hpp"

namespace tartib {

// CKY over the words' types (see types.hpp), with application, composition of every kind, and type-raising
// of any argument over any functor. All other steps stay as the given derivation has them. Whatever is built
// from these types can be completed, so no span longer than `max_length` need be visited.
class Chart {
 public:
  Chart(const Derivation& derivation, size_t max_length);
  Chart(const Chart&) = delete;

  size_t size() const { return supertags_.size(); }
  size_t max_length() const { return max_length_; }

  // The next two take a span of 1 to max_length() words, with the end exclusive, and drop `[nb]` and `[X]`.

  // The categories that the span has in one derivation or another, type-raised ones included.
  std::vector<Category> categories(size_t start, size_t end) const;
  // The topmost of them that is not merely type-raised, or no category if the span is never a constituent.
  Category label(size_t start, size_t end) const;

 private:
  // How far a derivation strays from plain categories. It decides among the labels of one span.
  struct Cost {
    uint32_t generalised = 0;  // compositions of degree above 1
    uint32_t steps = 0;        // how far down the list of contexts its type-raising had to go
    bool operator<(const Cost& other) const {
      return std::pair(generalised, steps) < std::pair(other.generalised, other.steps);
    }
  };
  // All the derivations of one type over one span.
  struct Item {
    Type type;
    Category category;
    bool raised = false;
    uint32_t height = 0;  // rises along a chain of type-changing rules
    Cost cost;
  };
  struct Cell {
    uint32_t first = 0, last = 0;  // of `items_`
  };
  struct Given {
    size_t cell;
    Item item;
  };

  std::vector<Given> given_items(const Derivation& derivation) const;
  void combine(Cell& cell, const Item& primary, Slash direction, const Item& secondary);
  void raise(Cell& cell, const Extent& extent, Meaning& meaning);
  Item* find(const Cell& cell, Type type);
  void add(Cell& cell, const Item& item);
  // Cells go by positions, which leave out absorbed punctuation. Shorter spans come first.
  size_t index(size_t start, size_t end) const {
    return (end - start - 1) * typing_.positions.back() + start;
  }
  // These two take spans of words.
  bool only_punctuation(size_t start, size_t end) const {
    return typing_.positions[start] == typing_.positions[end];
  }
  Span<Item> items(size_t start, size_t end) const;

  std::vector<Category> supertags_;
  size_t max_length_;
  Typing typing_;
  std::vector<Item> items_;
  std::vector<Cell> cells_;
  std::vector<Context> contexts_;  // raise's scratch
};

}  // namespace tartib
