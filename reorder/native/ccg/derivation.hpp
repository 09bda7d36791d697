// The CCG analysis of one sentence.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ccg/rules.hpp"

namespace tartib {

// A sequence of trees, called fragments, over the words. A spanning parse has one fragment; a sentence
// without one has several, down to one supertag for each word; an empty line or a failed parse has none.
//
// The nodes lie in post-order, so a plain loop visits children before parents, and no depth of nesting
// can overflow the stack. They are added in that order too, as by a shift-reduce parser.
class Derivation {
 public:
  struct Node {
    Category category;
    uint32_t start, end;  // the words that it covers
    uint32_t size;        // the nodes of its subtree, itself included
    uint8_t arity;        // 0 for a word, 1 or 2
    uint8_t head;         // which child is the head
    bool operator==(const Node& other) const {
      return category == other.category && arity == other.arity && head == other.head;
    }
  };
  struct Token {
    std::string word, pos;
    bool operator==(const Token& other) const { return word == other.word && pos == other.pos; }
  };
  static constexpr std::string_view kNoPos = "XX";

  // Starts a new fragment. Throws Error if the word or its part of speech is empty or holds white space.
  void add_leaf(Category category, std::string_view word, std::string_view pos = kNoPos);
  // Makes the last `arity` fragments the children of a new node.
  void add_parent(Category category, unsigned arity, unsigned head = 0);
  // Adds all the fragments of `other`, or its subtree at `node`.
  void append(const Derivation& other);
  void append(const Derivation& other, size_t node);

  const std::vector<Node>& nodes() const { return nodes_; }
  const std::vector<Token>& tokens() const { return tokens_; }
  // The root of each fragment, from left to right.
  const std::vector<uint32_t>& roots() const { return roots_; }
  // An only child is both the left and the right one.
  size_t right(size_t node) const { return node - 1; }
  size_t left(size_t node) const { return node - 1 - (nodes_[node].arity == 2 ? nodes_[node - 1].size : 0); }
  // The rule that made the node, worked out from the categories.
  Inference inference(size_t node) const;
  std::vector<Category> supertags() const;

  bool operator==(const Derivation& other) const {
    return nodes_ == other.nodes_ && tokens_ == other.tokens_;
  }

 private:
  std::vector<Node> nodes_;
  std::vector<Token> tokens_;
  std::vector<uint32_t> roots_;
};

}  // namespace tartib
