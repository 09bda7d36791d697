#include "chart/meaning.hpp"

#include <algorithm>
#include <utility>

namespace tartib {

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
    supply(typing.types[i]);
  }
  for (const auto& [left, right, parent] : typing.fixed) {
    supply(parent);
    demand(left);
    attach(left, Role::kFixed, parent, right);
    if (right == kNoType) continue;
    demand(right);
    attach(right, Role::kFixed, parent, left);
  }
  for (const size_t root : derivation.roots()) demand(typing.types[root]);
  for (const Type leaf : leaves_) measure(leaf);
}

void Meaning::attach(Type type, Role role, Type parent, Type sister) {
  nodes_[type].role = role;
  nodes_[type].parent = parent;
  nodes_[type].sister = sister;
}

// Something has this type, and is applied to each of its arguments in turn.
void Meaning::supply(Type type) {
  for (; table_.is_functor(type); type = table_.result(type)) {
    attach(type, Role::kFunctor, table_.result(type), table_.argument(type));
    attach(table_.argument(type), Role::kArgument, table_.result(type), type);
    demand(table_.argument(type));
  }
}

// Something of this type is asked for. If it is a functor, it is made by abstracting over a gap.
void Meaning::demand(Type type) {
  for (; table_.is_functor(type); type = table_.result(type)) {
    const Type gap = table_.argument(type);
    attach(table_.result(type), Role::kBody, type, kNoType);
    nodes_[gap].extent.gaps = 1;
    leaves_.push_back(gap);
    supply(gap);
  }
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

bool Meaning::can_join(Type type, const Extent& extent) const {
  return nodes_[type].extent.is_constituent() && nodes_[type].extent.touches(extent);
}

void Meaning::find_contexts(Type argument, const Extent& extent, size_t max_length,
                            std::vector<Context>& contexts) {
  contexts.clear();
  if (argument >= nodes_.size() || nodes_[argument].role != Role::kArgument) return;
  const Type selector = nodes_[argument].sister;
  Extent covered = nodes_[selector].extent;
  if (covered.words == 0 || covered.touches(extent)) contexts.push_back({selector, 0});

  // The context is the node `top`, less the argument and less the arguments of the functors in `waiting_`.
  Type top = nodes_[argument].parent;
  waiting_.assign(1, selector);
  Extent cluster = extent;  // any span with the raised argument in it has the arguments next to it as well
  for (unsigned steps = 1; waiting_.size() <= kMaxDegree && cluster.words <= max_length;) {
    const auto filled = std::find_if(waiting_.begin() + 1, waiting_.end(), [&](Type functor) {
      return can_join(table_.argument(functor), covered);
    });
    const Node& node = nodes_[top];
    if (filled != waiting_.end()) {
      covered = covered + nodes_[table_.argument(*filled)].extent;
      waiting_.erase(filled);
    } else if (node.role == Role::kArgument && can_join(node.sister, covered)) {
      covered = covered + nodes_[node.sister].extent;
      top = node.parent;
    } else if (node.role == Role::kFunctor) {
      if (can_join(node.sister, cluster)) cluster = cluster + nodes_[node.sister].extent;
      waiting_.push_back(std::exchange(top, node.parent));
      continue;
    } else {
      return;
    }
    if (!covered.touches(extent)) continue;
    Type context = top;
    for (auto functor = waiting_.rbegin(); functor != waiting_.rend(); ++functor) {
      context = table_.functor(context, table_.slash(*functor), table_.argument(*functor));
    }
    contexts.push_back({context, steps++});
  }
}

}  // namespace tartib
