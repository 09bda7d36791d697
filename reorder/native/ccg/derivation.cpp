#include "ccg/derivation.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "text/words.hpp"

namespace tartib {

void Derivation::add_leaf(Category category, std::string_view word, std::string_view pos) {
  for (const std::string_view field : {word, pos}) {
    if (field.empty() ||
        std::any_of(field.begin(), field.end(), [](char c) { return is_space(c) || c == '\n'; })) {
      throw Error("a word or part of speech is empty or holds white space; give each leaf one token");
    }
  }
  const uint32_t start = tokens_.size();
  tokens_.push_back({std::string(word), std::string(pos)});
  roots_.push_back(nodes_.size());
  nodes_.push_back({category, start, start + 1, 1, 0, 0});
}

void Derivation::add_parent(Category category, unsigned arity, unsigned head) {
  if (arity < 1 || arity > 2 || arity > roots_.size() || head >= arity) {
    throw Error("a node cannot have " + std::to_string(arity) + " children with head " +
                std::to_string(head) + "; give it one or two children, and count the head from 0");
  }
  const Node first = nodes_[roots_[roots_.size() - arity]], last = nodes_.back();
  roots_.resize(roots_.size() - arity);
  roots_.push_back(nodes_.size());
  nodes_.push_back({category, first.start, last.end, 1 + last.size + (arity == 2 ? first.size : 0),
                    static_cast<uint8_t>(arity), static_cast<uint8_t>(head)});
}

void Derivation::append(const Derivation& other) {
  for (const size_t root : other.roots_) append(other, root);
}

void Derivation::append(const Derivation& other, size_t node) {
  for (size_t i = node + 1 - other.nodes_[node].size; i <= node; ++i) {
    const Node& copied = other.nodes_[i];
    if (copied.arity == 0) {
      add_leaf(copied.category, other.tokens_[copied.start].word, other.tokens_[copied.start].pos);
    } else {
      add_parent(copied.category, copied.arity, copied.head);
    }
  }
}

Inference Derivation::inference(size_t node) const {
  const Category parent = nodes_[node].category;
  if (nodes_[node].arity == 0) return {Rule::kLexical, parent};
  if (nodes_[node].arity == 1) return identify(nodes_[right(node)].category, parent);
  return identify(nodes_[left(node)].category, nodes_[right(node)].category, parent);
}

std::vector<Category> Derivation::supertags() const {
  std::vector<Category> supertags;
  for (const Node& node : nodes_) {
    if (node.arity == 0) supertags.push_back(node.category);
  }
  return supertags;
}

}  // namespace tartib
