#include "chart/chart.hpp"

#include <algorithm>
#include <tuple>

#include "ccg/unification.hpp"

namespace tartib {
namespace {

// With a variable for the feature of its final S, as T has in CCGbank's S/(S\NP).
Category with_open_result(Category category) {
  if (category.is_functor()) {
    return Category::functor(with_open_result(category.result()), category.slash(), category.argument());
  }
  return category.is_atom() && category.name() == "S" ? category.shape() : category;
}

// The category that takes `functor` and gives what `functor` would make of `argument`.
Category raise_over(Category argument, Category functor) {
  const Slash slash = opposite(functor.slash());
  if (functor.is_modifier()) return Category::functor(argument, slash, functor);
  return type_raise(argument, slash, with_open_result(functor.result()));
}

}  // namespace

Chart::Chart(const Derivation& derivation, size_t max_length)
    : supertags_(derivation.supertags()), max_length_(std::min(max_length, size())), typing_(derivation) {
  Meaning meaning(derivation, typing_);
  const std::vector<Given> given = given_items(derivation);
  auto next_given = given.begin();
  const size_t words = typing_.positions.back();
  cells_.resize(words * max_length_);

  for (size_t length = 1; length <= max_length_; ++length) {
    for (size_t start = 0, end = length; end <= words; ++start, ++end) {
      Cell& cell = cells_[index(start, end)];
      cell.first = cell.last = items_.size();
      for (; next_given != given.end() && next_given->cell == index(start, end); ++next_given) {
        add(cell, next_given->item);
      }
      for (size_t middle = start + 1; middle < end; ++middle) {
        const Cell left = cells_[index(start, middle)], right = cells_[index(middle, end)];
        for (size_t i = left.first; i < left.last; ++i) {
          for (size_t j = right.first; j < right.last; ++j) {
            combine(cell, items_[i], Slash::kForward, items_[j]);
            combine(cell, items_[j], Slash::kBackward, items_[i]);
          }
        }
      }
      raise(cell, Extent::of(start, end), meaning);
    }
  }
}

// The derivation's own nodes, in the order in which cells are filled.
std::vector<Chart::Given> Chart::given_items(const Derivation& derivation) const {
  std::vector<Given> given;
  for (uint32_t i = 0; i < derivation.nodes().size(); ++i) {
    const Derivation::Node& node = derivation.nodes()[i];
    const size_t start = typing_.positions[node.start], end = typing_.positions[node.end];
    if (start == end || end - start > max_length_) continue;
    const Type type = typing_.types[i];
    if (node.arity == 2 &&
        (type == typing_.types[derivation.left(i)] || type == typing_.types[derivation.right(i)])) {
      continue;  // it only absorbs punctuation
    }
    const Rule rule = typing_.rules[i];
    const bool raised = rule == Rule::kForwardRaising || rule == Rule::kBackwardRaising;
    given.push_back(
        {index(start, end), {type, node.category, raised, rule == Rule::kTypeChanging ? i : 0, {}}});
  }
  std::stable_sort(given.begin(), given.end(),
                   [](const Given& a, const Given& b) { return a.cell < b.cell; });
  return given;
}

// Application and composition. The types say whether they apply, and the rules what category results.
void Chart::combine(Cell& cell, const Item& primary, Slash direction, const Item& secondary) {
  TypeTable& table = typing_.table;
  if (!table.is_functor(primary.type) || table.slash(primary.type) == opposite(direction)) return;
  Type passed[kMaxDegree];
  unsigned degree = 0;
  for (Type core = secondary.type; core != table.argument(primary.type); core = table.result(core)) {
    if (degree == kMaxDegree || !table.is_functor(core)) return;
    passed[degree++] = core;
  }
  Type type = table.result(primary.type);
  for (unsigned i = degree; i-- > 0;)
    type = table.functor(type, table.slash(passed[i]), table.argument(passed[i]));

  const Cost cost{primary.cost.generalised + secondary.cost.generalised + (degree > 1),
                  primary.cost.steps + secondary.cost.steps};
  if (Item* known = find(cell, type)) {
    known->cost = std::min(known->cost, cost);
  } else if (const Category category = compose(primary.category, secondary.category, degree)) {
    add(cell, {type, category, false, 0, cost});
  }
}

void Chart::raise(Cell& cell, const Extent& extent, Meaning& meaning) {
  TypeTable& table = typing_.table;
  for (size_t i = cell.first; i < cell.last; ++i) {
    const Item item = items_[i];
    meaning.find_contexts(item.type, extent, max_length_, contexts_);
    for (uint32_t steps = 0; steps < contexts_.size(); ++steps) {
      const auto [functor, category] = contexts_[steps];
      if (2 * (category.size() + item.category.size()) > Category::kMaxSize ||
          category.depth() + item.category.depth() + 2 > Category::kMaxDepth) {
        continue;
      }
      const Type type = table.functor(table.result(functor), opposite(table.slash(functor)), functor);
      if (!find(cell, type)) add(cell, {type, raise_over(item.category, category), true, 0, {0, steps}});
    }
  }
}

Chart::Item* Chart::find(const Cell& cell, Type type) {
  for (size_t i = cell.first; i < cell.last; ++i) {
    if (items_[i].type == type) return &items_[i];
  }
  return nullptr;
}

void Chart::add(Cell& cell, const Item& item) {
  items_.push_back(item);
  ++cell.last;
}

Span<Chart::Item> Chart::items(size_t start, size_t end) const {
  const Cell cell = cells_[index(typing_.positions[start], typing_.positions[end])];
  return {items_.data() + cell.first, cell.last - cell.first};
}

std::vector<Category> Chart::categories(size_t start, size_t end) const {
  if (only_punctuation(start, end)) return {label(start, end)};
  std::vector<Category> categories;
  for (const Item& item : items(start, end)) {
    const Category category = plain(item.category);
    if (!std::count(categories.begin(), categories.end(), category)) categories.push_back(category);
  }
  return categories;
}

Category Chart::label(size_t start, size_t end) const {
  if (only_punctuation(start, end)) return plain(supertags_[start]);
  const Span<Item> candidates = items(start, end);
  const auto rank = [](const Item& item) {
    return std::tuple(item.raised, -int64_t{item.height}, item.cost, item.category.size());
  };
  const Item* best = std::min_element(candidates.begin(), candidates.end(),
                                      [&](const Item& a, const Item& b) { return rank(a) < rank(b); });
  return candidates.empty() ? Category() : plain(best->category);
}

}  // namespace tartib
