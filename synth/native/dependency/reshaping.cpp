#include "dependency/reshaping.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>

namespace tartib::dependency {
namespace {

// Of two function words on opposite sides of their head, the earlier kind combines with it first.
enum Kind { kAdposition, kCopula, kAuxiliary, kSubordinator, kContent };
constexpr const char* kComplementLabels[] = {"pobj", "prd", "vc", "sub"};

bool among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::string_view without_subtype(std::string_view label) { return label.substr(0, label.find(':')); }

Kind kind_of(std::string_view label, std::string_view tag) {
  const std::string_view relation = without_subtype(label);
  // The Chinese treebanks give function labels to affixes, aspect markers and linking adverbs, which head
  // nothing, and in version 1 they give acl to the relativiser and to postpositions.
  if (among(label, {"case:pref", "case:suff", "case:aspect"}) || tag == "AS") return kContent;
  if (relation == "mark") return among(tag, {"RB", "ADV"}) ? kContent : kSubordinator;
  if (label == "acl:relcl" && tag == "DEC") return kSubordinator;
  if (relation == "case" || (label == "acl" && tag == "IN")) return kAdposition;
  if (relation == "cop") return kCopula;
  return among(relation, {"aux", "auxpass"}) ? kAuxiliary : kContent;
}

// Rebuilds the phrase of one content word from the inside out. Each function word in turn becomes the top of
// the phrase, and the dependents within its reach are shared out between it and the old top.
class Phrase {
 public:
  // `dependents` are the tops of their own finished phrases, from left to right.
  Phrase(Tree& tree, int word, const std::vector<int>& dependents) : tree_(tree), top_(word) {
    const auto middle = std::lower_bound(dependents.begin(), dependents.end(), word);
    left_.words.assign(std::make_reverse_iterator(middle), dependents.rend());
    right_.words.assign(middle, dependents.end());
  }

  // Returns the new top, whose own head is for the caller to set.
  int rebuild() {
    for (Kind left, right;
         std::min(left = find_function(left_), right = find_function(right_)) != kContent;) {
      if (right <= left) {
        promote(right, right_, left_);
      } else {
        promote(left, left_, right_);
      }
    }
    attach(left_, left_.words.size());
    attach(right_, right_.words.size());
    return top_;
  }

 private:
  struct Side {
    std::vector<int> words;  // from the inside out
    size_t attached = 0;
    size_t function = 0;  // the next function word, or the end
  };

  Kind find_function(Side& side) const {
    for (; side.function < side.words.size(); ++side.function) {
      const int word = side.words[side.function];
      if (const Kind kind = kind_of(tree_.labels[word], tree_.tags[word]); kind != kContent) return kind;
    }
    return kContent;
  }

  void attach(Side& side, size_t end) {
    while (side.attached < end) tree_.heads[side.words[side.attached++]] = top_;
  }

  // The first dependent before the next function word that belongs to the clause rather than to its
  // predicate.
  size_t clause_level(const Side& side) const {
    for (size_t at = side.attached; at < side.function; ++at) {
      const int word = side.words[at];
      const std::string_view relation = without_subtype(tree_.labels[word]);
      if (among(relation, {"nsubj", "nsubjpass", "csubj", "csubjpass", "expl", "neg", "parataxis",
                           "discourse", "vocative"}) ||
          (relation == "advmod" && among(tree_.words[word], {"not", "n't", "n&apos;t"})) ||
          (relation == "punct" && at + 1 == side.words.size())) {
        return at;
      }
    }
    return side.function;
  }

  void promote(Kind kind, Side& own, Side& other) {
    const bool verb = kind == kCopula || kind == kAuxiliary;
    attach(own, verb ? clause_level(own) : own.function);
    attach(other, verb ? clause_level(other) : other.function);
    const int function = own.words[own.function];
    tree_.heads[top_] = function;
    tree_.labels[function] = std::exchange(tree_.labels[top_], kComplementLabels[kind]);
    top_ = function;
    attach(own, own.function);
    own.attached = ++own.function;
  }

  Tree& tree_;
  int top_;
  Side left_, right_;
};

}  // namespace

std::pair<Tree, int> projectivize(Tree tree) {
  // Backwards through the preorder, the descendants of a word are the last ones finished. Each finished word
  // heads an unbroken span, and takes in the neighbouring spans for as long as they are of its descendants.
  const int size = tree.size();
  const std::vector<int> order = preorder(tree.heads), heads = tree.heads;
  std::vector<int> rank(size), descendants(size), top_at_edge(size), first(size), last(size);
  for (int at = 0; at < size; ++at) rank[order[at]] = at;
  int lifted = 0;
  for (int at = size; at-- > 0;) {
    const int word = order[at];
    const auto adopt = [&](int edge) {
      if (edge < 0 || edge == size || rank[edge] < at || rank[edge] > at + descendants[word]) return false;
      lifted += heads[top_at_edge[edge]] != word;
      tree.heads[top_at_edge[edge]] = word;
      return true;
    };
    first[word] = last[word] = word;
    while (adopt(first[word] - 1)) first[word] = first[top_at_edge[first[word] - 1]];
    while (adopt(last[word] + 1)) last[word] = last[top_at_edge[last[word] + 1]];
    top_at_edge[first[word]] = top_at_edge[last[word]] = word;
    if (heads[word] != kRoot) descendants[heads[word]] += descendants[word] + 1;
  }
  return {std::move(tree), lifted};
}

Tree with_function_heads(Tree tree) {
  tree = projectivize(std::move(tree)).first;
  const std::vector<int> order = preorder(tree.heads);
  auto dependents = dependents_of(tree.heads);
  std::vector<int> tops(tree.size());
  for (auto word = order.rbegin(); word != order.rend(); ++word) {
    for (int& dependent : dependents[*word]) dependent = tops[dependent];
    tops[*word] = Phrase(tree, *word, dependents[*word]).rebuild();
  }
  if (!order.empty()) tree.heads[tops[order.front()]] = kRoot;
  return tree;
}

}  // namespace tartib::dependency
