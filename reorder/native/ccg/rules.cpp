#include "ccg/rules.hpp"

#include "ccg/unification.hpp"

namespace tartib {
namespace {

using namespace std::string_view_literals;

struct UnaryChange {
  UnaryChange(const char* from, const char* to) : child(Category::parse(from)), parent(Category::parse(to)) {}
  Category child, parent;
};

struct BinaryChange {
  BinaryChange(const char* first, const char* second, const char* to)
      : left(Category::parse(first)), right(Category::parse(second)), parent(Category::parse(to)) {}
  Category left, right, parent;
};

const std::vector<UnaryChange>& unary_changes() {
  static const std::vector<UnaryChange> changes = {
      {"N", "NP"},
      // Reduced relative clauses.
      {R"(S[pss]\NP)", R"(NP\NP)"},
      {R"(S[ng]\NP)", R"(NP\NP)"},
      {R"(S[adj]\NP)", R"(NP\NP)"},
      {R"(S[to]\NP)", R"(NP\NP)"},
      {R"(S[dcl]\NP)", R"(NP\NP)"},
      {R"(S[to]\NP)", R"(N\N)"},
      {R"((S[to]\NP)/NP)", R"(NP\NP)"},
      {"S[dcl]/NP", R"(NP\NP)"},
      {"S[dcl]", R"(NP\NP)"},
      // Clauses as adjuncts.
      {R"(S[pss]\NP)", R"((S\NP)\(S\NP))"},
      {R"(S[ng]\NP)", R"((S\NP)\(S\NP))"},
      {R"(S[adj]\NP)", R"((S\NP)\(S\NP))"},
      {R"(S[to]\NP)", R"((S\NP)\(S\NP))"},
      {R"(S[ng]\NP)", R"((S\NP)/(S\NP))"},
      {R"(S[pss]\NP)", "S/S"},
      {R"(S[ng]\NP)", "S/S"},
      {R"(S[adj]\NP)", "S/S"},
      {R"(S[to]\NP)", "S/S"},
      {R"(S[ng]\NP)", R"(S\S)"},
      {"S[dcl]", R"(S\S)"},
      // Gerunds and topicalisation.
      {R"(S[ng]\NP)", "NP"},
      {"NP", "S/(S/NP)"},
      // Type-raising.
      {"NP", R"(S/(S\NP))"},
      {"NP", R"((S\NP)\((S\NP)/NP))"},
      {"NP", R"(((S\NP)/NP)\(((S\NP)/NP)/NP))"},
      {"NP", R"(((S\NP)/PP)\(((S\NP)/PP)/NP))"},
      {"NP", R"(((S\NP)/(S[to]\NP))\(((S\NP)/(S[to]\NP))/NP))"},
      {"NP", R"(((S\NP)/(S[adj]\NP))\(((S\NP)/(S[adj]\NP))/NP))"},
      {"PP", R"((S\NP)\((S\NP)/PP))"},
      {R"(S[adj]\NP)", R"((S\NP)\((S\NP)/(S[adj]\NP)))"},
  };
  return changes;
}

const std::vector<BinaryChange>& binary_changes() {
  static const std::vector<BinaryChange> changes = {
      {",", "NP", R"((S\NP)\(S\NP))"},
      {"NP", ",", "S/S"},
      {"S[dcl]/S[dcl]", ",", "S/S"},
      {"S[dcl]/S[dcl]", ",", R"(S\S)"},
      {"S[dcl]/S[dcl]", ",", R"((S\NP)/(S\NP))"},
      {"S[dcl]/S[dcl]", ",", R"((S\NP)\(S\NP))"},
      {R"(S[dcl]\S[dcl])", ",", "S/S"},
      {"conj", "N", "N"},
  };
  return changes;
}

// Whether `category` is an instance of `pattern`: it unifies, and has every feature that `pattern` names.
bool matches(Category pattern, Category category) {
  Unifier unifier;
  return unifier.unify(pattern, category) && unifier.second(category) == category;
}

bool points(Category category, Slash slash) {
  return category.is_functor() && category.slash() != opposite(slash);
}

bool can_conjoin(Category category) {
  if (!category.is_atom()) return false;
  const std::string_view name = category.name();
  return name == "conj"sv || name == "CONJ"sv || name == ","sv || name == ";"sv || name == ":"sv ||
         name == "COMMA"sv || name == "SEMI"sv;
}

// The rest of composition, once the primary's argument has been unified with the secondary's core.
Category pass_on(Category primary, Category secondary, unsigned degree, const Unifier& unifier) {
  if (degree == 0) {
    if (primary.is_modifier() && secondary.is_functor()) return secondary;
    return unifier.first(primary.result());
  }
  const Category inner = pass_on(primary, secondary.result(), degree - 1, unifier);
  if (!inner || inner.size() + secondary.size() > Category::kMaxSize ||
      inner.depth() + secondary.depth() > Category::kMaxDepth) {
    return {};
  }
  return Category::functor(inner, secondary.slash(), unifier.second(secondary.argument()));
}

// Application and composition with a primary functor that looks in `direction`.
void add_compositions(Category primary, Category secondary, Slash direction, std::vector<Inference>& found) {
  if (!points(primary, direction)) return;
  const bool forward = direction == Slash::kForward;
  Rule rule = forward ? Rule::kForwardApplication : Rule::kBackwardApplication;
  Category core = secondary;
  for (unsigned degree = 0; core.shape() != primary.argument().shape(); ++degree, core = core.result()) {
    if (degree == kMaxDegree || !core.is_functor()) return;
    if (points(core, direction)) {
      rule = forward ? Rule::kForwardComposition : Rule::kBackwardComposition;
    } else {
      rule = forward ? Rule::kForwardCrossedComposition : Rule::kBackwardCrossedComposition;
    }
  }
  const unsigned degree = secondary.arity() - core.arity();
  Unifier unifier;
  if (!unifier.unify(primary.argument(), core)) return;
  if (const Category result = pass_on(primary, secondary, degree, unifier)) {
    // Only a determiner's own result is marked non-bare; the noun phrase is not.
    found.push_back({rule, result.is_atom() && result.feature() == "nb"sv ? result.shape() : result, degree});
  }
}

void add_substitution(Category primary, Category secondary, Slash direction, std::vector<Inference>& found) {
  if (!primary.is_functor() || !points(primary.result(), direction) || !secondary.is_functor() ||
      secondary.slash() != primary.slash()) {
    return;
  }
  Unifier unifier;
  if (unifier.unify(primary.result().argument(), secondary.result()) &&
      unifier.unify(primary.argument(), secondary.argument())) {
    const Category result = Category::functor(primary.result().result(), primary.slash(), primary.argument());
    found.push_back({direction == Slash::kForward ? Rule::kForwardSubstitution : Rule::kBackwardSubstitution,
                     unifier.first(result)});
  }
}

}  // namespace

std::vector<Inference> combine(Category left, Category right) {
  std::vector<Inference> found;
  add_compositions(left, right, Slash::kForward, found);
  add_compositions(right, left, Slash::kBackward, found);
  add_substitution(left, right, Slash::kForward, found);
  add_substitution(right, left, Slash::kBackward, found);
  if (can_conjoin(left) && !right.is_conjunct() && !right.is_punctuation() && !can_conjoin(right)) {
    found.push_back({Rule::kConjunction, Category::conjunct(right)});
  }
  if (Unifier unifier; right.is_conjunct() && unifier.unify(left, right.conjoined())) {
    found.push_back({Rule::kCoordination, unifier.first(left)});
  }
  if (left.is_punctuation()) found.push_back({Rule::kLeftPunctuation, right});
  if (right.is_punctuation()) found.push_back({Rule::kRightPunctuation, left});
  for (const BinaryChange& change : binary_changes()) {
    if (matches(change.left, left) && matches(change.right, right)) {
      found.push_back({Rule::kTypeChanging, change.parent});
    }
  }
  return found;
}

std::vector<Inference> change_type(Category child) {
  std::vector<Inference> found;
  for (const UnaryChange& change : unary_changes()) {
    if (matches(change.child, child)) found.push_back(identify(child, change.parent));
  }
  return found;
}

Category compose(Category primary, Category secondary, unsigned degree) {
  Category core = secondary;
  for (unsigned i = 0; i < degree; ++i) core = core.result();
  Unifier unifier;
  unifier.unify(primary.argument(), core);
  return pass_on(primary, secondary, degree, unifier);
}

Category type_raise(Category x, Slash slash, Category t) {
  return Category::functor(t, slash, Category::functor(t, opposite(slash), x));
}

Inference identify(Category left, Category right, Category parent) {
  for (const BinaryChange& change : binary_changes()) {  // by shape, some would pass for absorption
    if (change.parent == parent && matches(change.left, left) && matches(change.right, right)) {
      return {Rule::kTypeChanging, parent};
    }
  }
  for (const Inference& inference : combine(left.shape(), right.shape())) {
    if (inference.result.shape() == parent.shape()) return {inference.rule, parent, inference.degree};
  }
  if (can_conjoin(left) &&
      (parent.is_conjunct() || (points(parent, Slash::kBackward) && parent.shape().is_modifier() &&
                                parent.result().shape() == right.shape()))) {
    return {Rule::kConjunction, parent};
  }
  if (right.is_conjunct() &&
      (parent.shape() == left.shape() || parent.shape() == right.conjoined().shape())) {
    return {Rule::kCoordination, parent};  // of unlike categories
  }
  return {left.is_punctuation() || right.is_punctuation() ? Rule::kTypeChanging : Rule::kOther, parent};
}

Inference identify(Category child, Category parent) {
  const Category shape = parent.shape();
  if (!shape.is_raised() || shape.argument().argument() != child.shape())
    return {Rule::kTypeChanging, parent};
  return {parent.slash() == Slash::kForward ? Rule::kForwardRaising : Rule::kBackwardRaising, parent};
}

}  // namespace tartib
