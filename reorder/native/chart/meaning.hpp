// The tree of functors and arguments that all equivalent derivations share: their lambda term in normal form.
#pragma once

#include <vector>

#include "chart/types.hpp"

namespace tartib {

// The words under a node of that tree. Crossed composition can leave others between them.
struct Extent {
  uint32_t start = UINT32_MAX, end = 0, words = 0;
  uint32_t gaps = 0;  // extracted arguments, such as the object in "that I like", that are bound higher up

  static Extent of(uint32_t start, uint32_t end) { return {start, end, end - start, 0}; }
  Extent operator+(const Extent& other) const;
  // Whether the two touch or interleave.
  bool meets(const Extent& other) const { return end >= other.start && start <= other.end; }
  // Whether they meet with no third party's words among this one's, or else `other` is in their midst.
  bool adjoins(const Extent& other) const {
    return meets(other) && (words == end - start || (start < other.start && other.end < end));
  }
};

// A functor that an argument can be type-raised over.
struct Context {
  Type functor;
  Category category;
};

// Nodes are named by their types.
class Meaning {
 public:
  Meaning(const Derivation& derivation, Typing& typing);

  // Replaces `contexts` by the functors T|X that can stand next to the argument X and take it: the one that
  // selects it, and what that composes into. For "cats" in "I like cats" they are "like", then "I like".
  // Those are left out that cannot help to build a span of at most `max_length` words.
  void find_contexts(Type argument, const Extent& extent, size_t max_length, std::vector<Context>& contexts);

 private:
  // What a node is to its parent. A body's parent abstracts over a gap in it.
  enum class Role : uint8_t { kRoot, kFunctor, kArgument, kBody, kFixed };
  struct Node {
    Role role = Role::kRoot;
    bool measured = false;
    Type parent = kNoType, sister = kNoType;
    Extent extent;
    Category category;  // as the word or rule that supplies it has it
  };

  void attach(Type type, Role role, Type parent, Type sister);
  void supply(Type type, Category category);
  void demand(Type type, Category category);
  void measure(Type type);
  Type context_type(Type top);

  TypeTable& table_;
  std::vector<Node> nodes_;
  std::vector<Type> leaves_;
  std::vector<Type> waiting_;  // find_contexts' scratch
};

}  // namespace tartib
