#include "chart/meaning.hpp"

#include <algorithm>
#include <utility>

namespace tartib {
namespace {

// Keeps the chart linear in the length of the sentence, however deep its tree.
constexpr unsigned kMaxClimb = 200;

// Counting from 0 at the outermost argument.
Category without_argument(Category category, size_t index) {
  if (index == 0) return category.result();
  return Category::functor(without_argument(category.result(), index - 1), category.slash(),
                           category.argument());
}

}  // namespace

Extent Extent::operator+(const Extent& other) const {
  return {std::min(start, other.start), std::max(end, other.end), words + other.words, gaps + other.gaps};
}

Meaning::Meaning(const Derivation& derivation, Typing& typing) : table_(typing.table), nodes_(table_.size()) {
  for (size_t i = 0; i < derivation.nodes().size(); ++i) {
    const Derivation::Node& node = derivation.nodes()[i];
    const Extent extent = Extent::of(typing.positions[node.start], typing.positions[node.end]);
    if (node.arity > 0 || extent.words == 0) continue;
    nodes_[typing.types[i]].extent = extent;
    leaves_.push_back(typing.types[i]);
    supply(typing.types[i], node.category);
  }
  for (const size_t node : typing.fixed) {
    const Type parent = typing.types[node];
    supply(parent, derivation.nodes()[node].category);
    const size_t left = derivation.left(node), right = derivation.right(node);
    for (const auto& [child, sister] : {std::pair(left, right), std::pair(right, left)}) {
      demand(typing.types[child], derivation.nodes()[child].category);
      attach(typing.types[child], Role::kFixed, parent, child == sister ? kNoType : typing.types[sister]);
      if (child == sister) break;
    }
  }
  for (const size_t root : derivation.roots()) demand(typing.types[root], derivation.nodes()[root].category);
  for (const Type leaf : leaves_) measure(leaf);
}

void Meaning::attach(Type type, Role role, Type parent, Type sister) {
  nodes_[type].role = role;
  nodes_[type].parent = parent;
  nodes_[type].sister = sister;
}

// Something has this type, and is applied to each of its arguments in turn.
void Meaning::supply(Type type, Category category) {
  nodes_[type].category = category;
  if (!table_.is_functor(type)) return;
  const Type result = table_.result(type), argument = table_.argument(type);
  attach(type, Role::kFunctor, result, argument);
  attach(argument, Role::kArgument, result, type);
  demand(argument, category.argument());
  supply(result, category.result());
}

// Something of this type is asked for. If it is a functor, it is made by abstracting over a gap.
void Meaning::demand(Type type, Category category) {
  if (!table_.is_functor(type)) return;
  const Type body = table_.result(type), gap = table_.argument(type);
  attach(body, Role::kBody, type, kNoType);
  nodes_[gap].extent.gaps = 1;
  leaves_.push_back(gap);
  supply(gap, category.argument());
  demand(body, category.result());
}

// Climbs from a leaf for as long as the sister's extent is known too.
void Meaning::measure(Type type) {
  for (; !nodes_[type].measured; type = nodes_[type].parent) {
    Node& node = nodes_[type];
    node.measured = true;
    if (node.role == Role::kRoot || (node.sister != kNoType && !nodes_[node.sister].measured)) return;
    Extent& extent = nodes_[node.parent].extent;
    extent = node.sister == kNoType ? node.extent : node.extent + nodes_[node.sister].extent;
    extent.gaps -= node.role == Role::kBody;
  }
}

// Walks up from the argument, as the functor that selects it composes with what lies on its own side.
void Meaning::find_contexts(Type argument, const Extent& extent, size_t max_length,
                            std::vector<Context>& contexts) {
  contexts.clear();
  if (argument >= nodes_.size() || nodes_[argument].role != Role::kArgument) return;
  const Type selector = nodes_[argument].sister;
  Category category = nodes_[selector].category;
  Extent covered = nodes_[selector].extent;
  if (covered.words == 0 || covered.meets(extent)) contexts.push_back({selector, category});
  if (covered.words == 0) return;  // the functor is a gap, as for an argument cluster

  const bool leftwards = covered.start < extent.start;
  const auto is_near = [&](const Extent& other) {
    return other.words > 0 && other.gaps == 0 &&
           (leftwards ? other.end <= extent.start : other.start >= extent.end);
  };
  const auto can_fill = [&](Type functor) {
    const Extent& filler = nodes_[table_.argument(functor)].extent;
    return is_near(filler) && filler.meets(covered + extent);
  };
  // The context is the node `top`, less the arguments of the functors in `waiting_`.
  Type top = nodes_[argument].parent;
  waiting_.assign(1, selector);
  // A span that begins or ends with the raised argument has to take in the next arguments too.
  Extent cluster = extent;
  for (unsigned climb = 0; climb < kMaxClimb && cluster.words <= max_length && waiting_.size() <= kMaxDegree;
       ++climb) {
    const Node& node = nodes_[top];
    if (const auto filled = std::find_if(waiting_.begin() + 1, waiting_.end(), can_fill);
        filled != waiting_.end()) {
      // A type-raised argument composes with the context, as a subject does.
      covered = covered + nodes_[table_.argument(*filled)].extent;
      category = without_argument(category, filled - waiting_.begin());
      waiting_.erase(filled);
    } else if (node.role == Role::kArgument && is_near(nodes_[node.sister].extent)) {
      // A functor composes with the context, as an auxiliary does.
      covered = covered + nodes_[node.sister].extent;
      category = compose(nodes_[node.sister].category, category, waiting_.size());
      if (!category) return;
      top = node.parent;
    } else if (node.role == Role::kFunctor) {
      if (nodes_[node.sister].extent.adjoins(cluster)) cluster = cluster + nodes_[node.sister].extent;
      waiting_.push_back(std::exchange(top, node.parent));
      continue;
    } else if (node.role == Role::kBody && waiting_.size() > 1 &&
               table_.argument(node.parent) == table_.argument(waiting_.back())) {
      waiting_.pop_back();  // the gap is bound, and so part of `top`
      top = node.parent;
      continue;
    } else {
      return;
    }
    if (covered.adjoins(extent)) contexts.push_back({context_type(top), category});
  }
}

Type Meaning::context_type(Type top) {
  for (auto functor = waiting_.rbegin(); functor != waiting_.rend(); ++functor) {
    top = table_.functor(top, table_.slash(*functor), table_.argument(*functor));
  }
  return top;
}

}  // namespace tartib
