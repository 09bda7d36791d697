#include "chart/types.hpp"

#include <numeric>
#include <utility>

namespace tartib {
namespace {

// Types that are still being worked out: unknowns, which unification binds, and functors over them.
class Equations {
 public:
  using Term = uint32_t;

  Term unknown(Category category) { return add({category, kNone, kNone, Slash::kEither}); }
  Term functor(Term result, Slash slash, Term argument) { return add({{}, result, argument, slash}); }

  // The result of application (degree 0) or composition.
  Term compose(Term primary, Term secondary, unsigned degree) {
    if (degree == 0) {
      const Entry function = as_functor(primary);
      unify(function.argument, secondary);
      return function.result;
    }
    const Entry passed = as_functor(secondary);
    return functor(compose(primary, passed.result, degree - 1), passed.slash, passed.argument);
  }

  Term raise(Term child, Category parent) {
    const Term t = unknown(parent.result());
    return functor(t, parent.slash(), functor(t, parent.argument().slash(), child));
  }

  Type solve(Term term, TypeTable& table) {
    Entry& entry = entries_[find(term)];
    if (entry.solution != kNoType) return entry.solution;
    if (entry.result == kNone) return entry.solution = table.atom();
    const Type result = solve(entry.result, table);
    return entry.solution = table.functor(result, entry.slash, solve(entry.argument, table));
  }

 private:
  static constexpr Term kNone = UINT32_MAX;
  struct Entry {
    Category category;  // of an unknown
    Term result, argument;
    Slash slash;
    Term bound = kNone;
    Type solution = kNoType;
  };

  Term add(const Entry& entry) {
    entries_.push_back(entry);
    return entries_.size() - 1;
  }

  Term find(Term term) {
    Term root = term;
    while (entries_[root].bound != kNone) root = entries_[root].bound;
    while (term != root) term = std::exchange(entries_[term].bound, root);
    return root;
  }

  Entry as_functor(Term term) {
    term = find(term);
    if (entries_[term].result == kNone) {
      const Category category = entries_[term].category;
      const Term result = unknown(category.result()), argument = unknown(category.argument());
      entries_[term] = {{}, result, argument, category.slash()};
    }
    return entries_[term];
  }

  // It cannot fail, since the rule was identified from categories of the same shape.
  void unify(Term first, Term second) {
    first = find(first), second = find(second);
    if (first == second) return;
    if (entries_[second].result == kNone) {
      entries_[second].bound = first;
    } else if (entries_[first].result == kNone) {
      entries_[first].bound = second;
    } else {
      unify(entries_[first].result, entries_[second].result);
      unify(entries_[first].argument, entries_[second].argument);
    }
  }

  std::vector<Entry> entries_;
};

}  // namespace

Type TypeTable::atom() {
  entries_.push_back({kNoType, kNoType, Slash::kEither, kNoType, kNoType});
  return size() - 1;
}

Type TypeTable::functor(Type result, Slash slash, Type argument) {
  for (Type type = entries_[result].first_functor; type != kNoType; type = entries_[type].next_functor) {
    if (entries_[type].argument == argument) return type;
  }
  entries_.push_back({result, argument, slash, kNoType, entries_[result].first_functor});
  return entries_[result].first_functor = size() - 1;
}

Typing::Typing(const Derivation& derivation) : positions(derivation.tokens().size() + 1, 1) {
  const std::vector<Derivation::Node>& nodes = derivation.nodes();
  Equations equations;
  std::vector<Equations::Term> terms(nodes.size());
  // The only word that counts under each node, if nothing but absorption has happened to it.
  constexpr uint32_t kSeveral = UINT32_MAX;
  std::vector<uint32_t> lone_word(nodes.size(), kSeveral);

  for (size_t node = 0; node < nodes.size(); ++node) {
    const auto [rule, category, degree] = derivation.inference(node);
    const size_t left = derivation.left(node), right = derivation.right(node);
    rules.push_back(rule);
    switch (rule) {
      case Rule::kLexical:
        terms[node] = equations.unknown(category);
        lone_word[node] = nodes[node].start;
        break;
      case Rule::kForwardApplication:
      case Rule::kForwardComposition:
      case Rule::kForwardCrossedComposition:
        terms[node] = equations.compose(terms[left], terms[right], degree);
        break;
      case Rule::kBackwardApplication:
      case Rule::kBackwardComposition:
      case Rule::kBackwardCrossedComposition:
        terms[node] = equations.compose(terms[right], terms[left], degree);
        break;
      case Rule::kForwardRaising:
      case Rule::kBackwardRaising:
        terms[node] = equations.raise(terms[right], category);
        break;
      case Rule::kLeftPunctuation:
      case Rule::kRightPunctuation: {
        const auto [mark, host] =
            rule == Rule::kLeftPunctuation ? std::pair(left, right) : std::pair(right, left);
        if (lone_word[mark] != kSeveral) {
          positions[lone_word[mark]] = 0;
          terms[node] = terms[host];
          lone_word[node] = lone_word[host];
          break;
        }
        [[fallthrough]];
      }
      default:
        terms[node] = equations.unknown(category);
        fixed.push_back(node);
    }
  }

  std::exclusive_scan(positions.begin(), positions.end(), positions.begin(), 0u);
  for (const Equations::Term term : terms) types.push_back(equations.solve(term, table));
}

}  // namespace tartib
