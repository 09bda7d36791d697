#include "ccg/category.hpp"

#include <algorithm>
#include <atomic>
#include <memory>

#include "base/error.hpp"
#include "base/hash.hpp"

namespace tartib {
namespace {

constexpr std::string_view kConjMark = "[conj]";
constexpr std::string_view kPunctuation[] = {",",   ".",  ";",  ":",     "LRB",   "RRB",   "LQU",
                                             "RQU", "``", "''", "-LRB-", "-RRB-", "COMMA", "SEMI"};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Whether `c` can be part of an atom's name or feature.
bool is_name_character(char c) {
  switch (c) {
    case '(':
    case ')':
    case '[':
    case ']':
    case '{':
    case '}':
    case '<':
    case '/':
    case '\\':
    case '|':
      return false;
    default:
      return static_cast<unsigned char>(c) > ' ';
  }
}

std::string bracketed(Category category) {
  return category.is_atom() ? category.text() : "(" + category.text() + ")";
}

void check_size(unsigned size, unsigned depth) {
  if (depth > Category::kMaxDepth) {
    throw Error("a category has more than " + std::to_string(Category::kMaxDepth) + " levels; check it");
  }
  if (size > Category::kMaxSize) {
    throw Error("a category has more than " + std::to_string(Category::kMaxSize) + " parts; check it");
  }
}

// Recursive descent. Slashes associate to the left, and `[conj]` covers all that precedes it.
class CategoryParser {
 public:
  explicit CategoryParser(std::string_view text) : text_(text), rest_(text) {}

  Category parse() {
    if (has_stray_slash()) rest_.remove_suffix(1);
    const Category category = functors(0);
    if (!rest_.empty()) fail();
    return category;
  }

 private:
  // CCGbank has `((S[b]\NP)/NP)/` in wsj_0595.
  bool has_stray_slash() const {
    const std::string_view end = rest_.substr(rest_.size() - std::min<size_t>(rest_.size(), 2));
    return end == ")/" || end == ")\\";
  }

  Category functors(unsigned depth) {
    check_size(0, depth);
    Category category = operand(depth);
    while (next() == '/' || next() == '\\' || next() == '|') {
      const Slash slash{take(1)[0]};
      skip(".,");
      category = Category::functor(category, slash, operand(depth));
    }
    return skip(kConjMark) ? Category::conjunct(category) : category;
  }

  Category operand(unsigned depth) {
    Category category;
    if (skip("(")) {
      category = functors(depth + 1);
      if (!skip(")")) fail();
    } else {
      const std::string_view name = take_name();
      std::string_view feature;
      if (!at(kConjMark) && skip("[")) {
        feature = take_while(is_name_character);
        if (feature.empty() || !skip("]")) fail();
      }
      category = Category::atom(name, feature.substr(0, 1) == "_" ? "X" : feature);
    }
    while (skip_index()) continue;
    return category;
  }

  std::string_view take_name() {
    size_t size = 0;
    while (is_name_character(next(size)) && !(next(size) == '_' && is_digit(next(size + 1)))) ++size;
    if (size == 0) fail();
    return take(size);
  }

  bool skip_index() {
    if (skip("_")) {
      take_while(is_digit);
      if (!skip(":B")) skip(":U");
    } else if (skip("{")) {
      take_while(is_name_character);
      if (!skip("}")) fail();
    } else if (skip("<")) {
      take_while(is_digit);
      if (!skip(">")) fail();
    } else {
      return false;
    }
    return true;
  }

  char next(size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }
  bool at(std::string_view prefix) const {
    return next() == prefix[0] && rest_.substr(0, prefix.size()) == prefix;
  }
  bool skip(std::string_view prefix) { return at(prefix) && !take(prefix.size()).empty(); }
  std::string_view take(size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }
  std::string_view take_while(bool (*accept)(char)) {
    return take(std::find_if_not(rest_.begin(), rest_.end(), accept) - rest_.begin());
  }
  [[noreturn]] void fail() const {
    throw Error(quoted(text_) + " is not a category; write it like (S[dcl]\\NP)/NP");
  }

  std::string_view text_, rest_;
};

}  // namespace

// Each bucket is a list that only grows, at its head. Two threads may add the same category at once; that
// wastes a node and does no harm, since categories are compared by hash.
template <class Fill>
Category Category::intern(uint64_t hash, const Fill& fill) {
  static std::atomic<const Node*> buckets[1 << 17];
  std::atomic<const Node*>& bucket = buckets[bucket_of(hash, std::size(buckets))];
  const Node* head = bucket.load(std::memory_order_acquire);
  for (const Node* node = head; node; node = node->next) {
    if (node->hash == hash) return Category(node);
  }
  auto node = std::make_unique<Node>();
  node->hash = hash;
  node->next = head;
  fill(*node);
  while (!bucket.compare_exchange_weak(node->next, node.get())) continue;
  return Category(node.release());
}

Category Category::atom(std::string_view name, std::string_view feature) {
  return intern(hash_combine(hash_bytes(name), hash_bytes(feature)), [&](Node& node) {
    node.kind = Kind::kAtom;
    node.size = 1;
    node.text = node.name = name;
    node.feature = feature;
    node.punctuation = std::count(std::begin(kPunctuation), std::end(kPunctuation), name);
    if (feature.empty()) return;
    node.text += "[" + node.feature + "]";
    node.shape = atom(name);
  });
}

Category Category::functor(Category result, Slash slash, Category argument) {
  const uint64_t hash = hash_combine(hash_combine(result.hash(), static_cast<char>(slash)), argument.hash());
  return intern(hash, [&](Node& node) {
    node.kind = Kind::kFunctor;
    node.size = result.size() + 1 + argument.size();
    node.depth = 1 + std::max(result.depth(), argument.depth());
    check_size(node.size, node.depth);
    node.result = result;
    node.slash = slash;
    node.argument = argument;
    node.text = bracketed(result) + static_cast<char>(slash) + bracketed(argument);
    if (result.shape() != result || argument.shape() != argument) {
      node.shape = functor(result.shape(), slash, argument.shape());
    }
  });
}

Category Category::conjunct(Category category) {
  if (category.is_conjunct()) return category;
  return intern(hash_combine(category.hash(), 0), [&](Node& node) {
    node.kind = Kind::kConjunct;
    node.size = category.size() + 1;
    node.depth = category.depth() + 1;
    check_size(node.size, node.depth);
    node.result = category;
    node.text = category.text() + std::string(kConjMark);
    if (category.shape() != category) node.shape = conjunct(category.shape());
  });
}

Category Category::parse(std::string_view text) { return CategoryParser(text).parse(); }

bool Category::is_raised() const {
  return is_functor() && argument().is_functor() && argument().slash() != slash() &&
         argument().result() == result();
}

}  // namespace tartib
