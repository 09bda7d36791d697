// CCG categories in CCGbank's notation.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace tartib {

enum class Slash : char { kForward = '/', kBackward = '\\', kEither = '|' };

inline Slash opposite(Slash slash) {
  if (slash == Slash::kEither) return slash;
  return slash == Slash::kForward ? Slash::kBackward : Slash::kForward;
}

// An atom (`S[dcl]`), a functor (`S\NP`) or a conjunct that waits for its left sister (`NP[conj]`).
//
// A Category is one pointer to an interned node that is never changed or freed, so there is no table to
// pass around or to copy: any thread may make, share and compare categories without a lock. Equality rests
// on a 64-bit hash of the structure, which is the same in every run and in every extension module.
class Category {
 public:
  // Making a larger or deeper one throws Error. So all recursion over categories fits a small stack.
  static constexpr unsigned kMaxSize = 4095, kMaxDepth = 255;

  // No category: false as a condition, and good for nothing but comparing.
  Category() = default;
  static Category atom(std::string_view name, std::string_view feature = {});
  static Category functor(Category result, Slash slash, Category argument);
  static Category conjunct(Category category);
  // Drops CCGbank's and C&C's head indices (`_12`, `:B`, `{Y}`, `<1>`) and NLTK's slash modality `.,`, and
  // reads Prolog's feature variables
  // (`[_G365]`) as `[X]`. Throws Error if `text` is not a category.
  static Category parse(std::string_view text);

  explicit operator bool() const { return node_; }
  bool is_atom() const;
  bool is_functor() const;
  bool is_conjunct() const;

  // Of an atom. The feature is empty if there is none, and `X` if it is a variable.
  const std::string& name() const;
  const std::string& feature() const;
  // Of a functor.
  Category result() const;
  Slash slash() const;
  Category argument() const;
  // Of a conjunct: the category without `[conj]`.
  Category conjoined() const { return result(); }

  // The same with no features. Categories can unify only if their shapes are equal.
  Category shape() const;
  // X/X or X\X, with the same features on both sides.
  bool is_modifier() const { return is_functor() && result() == argument(); }
  // T/(T\X) or T\(T/X).
  bool is_raised() const;
  bool is_punctuation() const;
  // How many arguments it takes.
  unsigned arity() const { return is_functor() ? 1 + result().arity() : 0; }
  // How many atoms, slashes and `[conj]` marks it has.
  unsigned size() const;
  // The same, on the longest way down to an atom, which does not count.
  unsigned depth() const;

  // Replaces every atom by change(atom).
  template <class Change>
  Category map_atoms(const Change& change) const {
    if (is_atom()) return change(*this);
    if (is_conjunct()) return conjunct(conjoined().map_atoms(change));
    return functor(result().map_atoms(change), slash(), argument().map_atoms(change));
  }

  const std::string& text() const;
  uint64_t hash() const;
  bool operator==(Category other) const { return hash() == other.hash(); }
  bool operator!=(Category other) const { return !(*this == other); }

 private:
  struct Node;
  enum class Kind : uint8_t { kAtom, kFunctor, kConjunct };

  explicit Category(const Node* node) : node_(node) {}
  template <class Fill>
  static Category intern(uint64_t hash, const Fill& fill);

  const Node* node_ = nullptr;
};

struct Category::Node {
  uint64_t hash;
  const Node* next;  // in its bucket of the table
  Category result, argument, shape;
  Kind kind;
  Slash slash;
  bool punctuation;
  unsigned size, depth;
  std::string name, feature, text;
};

inline bool Category::is_atom() const { return node_->kind == Kind::kAtom; }
inline bool Category::is_functor() const { return node_->kind == Kind::kFunctor; }
inline bool Category::is_conjunct() const { return node_->kind == Kind::kConjunct; }
inline const std::string& Category::name() const { return node_->name; }
inline const std::string& Category::feature() const { return node_->feature; }
inline Category Category::result() const { return node_->result; }
inline Slash Category::slash() const { return node_->slash; }
inline Category Category::argument() const { return node_->argument; }
inline Category Category::shape() const { return node_->shape ? node_->shape : *this; }
inline bool Category::is_punctuation() const { return node_->punctuation; }
inline unsigned Category::size() const { return node_->size; }
inline unsigned Category::depth() const { return node_->depth; }
inline const std::string& Category::text() const { return node_->text; }
inline uint64_t Category::hash() const { return node_ ? node_->hash : 0; }

}  // namespace tartib

template <>
struct std::hash<tartib::Category> {
  size_t operator()(tartib::Category category) const { return category.hash(); }
};
