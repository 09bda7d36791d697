#include <nanobind/operators.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "ccg/auto.hpp"
#include "ccg/unification.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace nb::literals;

namespace {

void bind_category(nb::module_& module) {
  nb::class_<Category>(module, "Category", "A CCG category in CCGbank's notation. Immutable and hashable.")
      .def(
          "__init__",
          [](Category* self, std::string_view text) { new (self) Category(Category::parse(text)); }, "text"_a)
      .def_static(
          "functor",
          [](Category result, char slash, Category argument) {
            if (slash != '/' && slash != '\\' && slash != '|') throw nb::value_error("not a slash");
            return Category::functor(result, Slash{slash}, argument);
          },
          "result"_a, "slash"_a, "argument"_a)
      .def_static("conjunct", &Category::conjunct, "category"_a)
      .def_prop_ro("is_atom", &Category::is_atom)
      .def_prop_ro("is_functor", &Category::is_functor)
      .def_prop_ro("is_conjunct", &Category::is_conjunct)
      .def_prop_ro("is_modifier", &Category::is_modifier)
      .def_prop_ro("is_raised", &Category::is_raised)
      .def_prop_ro("is_punctuation", &Category::is_punctuation)
      .def_prop_ro("name", &Category::name)
      .def_prop_ro("feature", &Category::feature)
      .def_prop_ro(
          "slash",
          [](Category self) { return std::string(self.is_functor(), static_cast<char>(self.slash())); })
      .def_prop_ro("result",
                   [](Category self) {
                     if (!self.is_functor()) throw nb::attribute_error("only a functor has a result");
                     return self.result();
                   })
      .def_prop_ro("argument",
                   [](Category self) {
                     if (!self.is_functor()) throw nb::attribute_error("only a functor has an argument");
                     return self.argument();
                   })
      .def_prop_ro("conjoined", [](Category self) { return self.is_conjunct() ? self.conjoined() : self; })
      .def_prop_ro("shape", &Category::shape)
      .def_prop_ro("arity", &Category::arity)
      .def("unifies", &unifiable, "other"_a)
      .def(nb::self == nb::self)
      .def("__hash__", [](Category self) { return static_cast<int64_t>(self.hash() >> 4); })
      .def("__getstate__", &Category::text)
      .def("__setstate__",
           [](Category* self, std::string_view text) { new (self) Category(Category::parse(text)); })
      .def("__str__", &Category::text)
      .def("__repr__", [](Category self) { return nb::str("Category({!r})").format(self.text()); });
}

std::vector<std::pair<Rule, Category>> as_pairs(const std::vector<Inference>& inferences) {
  std::vector<std::pair<Rule, Category>> pairs;
  for (const Inference& inference : inferences) pairs.emplace_back(inference.rule, inference.result);
  return pairs;
}

void bind_rules(nb::module_& module) {
  nb::enum_<Rule>(module, "Rule")
      .value("LEXICAL", Rule::kLexical)
      .value("FORWARD_APPLICATION", Rule::kForwardApplication)
      .value("BACKWARD_APPLICATION", Rule::kBackwardApplication)
      .value("FORWARD_COMPOSITION", Rule::kForwardComposition)
      .value("BACKWARD_COMPOSITION", Rule::kBackwardComposition)
      .value("FORWARD_CROSSED_COMPOSITION", Rule::kForwardCrossedComposition)
      .value("BACKWARD_CROSSED_COMPOSITION", Rule::kBackwardCrossedComposition)
      .value("FORWARD_SUBSTITUTION", Rule::kForwardSubstitution)
      .value("BACKWARD_SUBSTITUTION", Rule::kBackwardSubstitution)
      .value("CONJUNCTION", Rule::kConjunction)
      .value("COORDINATION", Rule::kCoordination)
      .value("LEFT_PUNCTUATION", Rule::kLeftPunctuation)
      .value("RIGHT_PUNCTUATION", Rule::kRightPunctuation)
      .value("FORWARD_RAISING", Rule::kForwardRaising)
      .value("BACKWARD_RAISING", Rule::kBackwardRaising)
      .value("TYPE_CHANGING", Rule::kTypeChanging)
      .value("OTHER", Rule::kOther);
  module.def(
      "combine", [](Category left, Category right) { return as_pairs(combine(left, right)); }, "left"_a,
      "right"_a, "Every rule that combines two neighbours, with its result.");
  module.def(
      "change_type", [](Category child) { return as_pairs(change_type(child)); }, "child"_a,
      "CCGbank's usual type-changing and type-raising of one category.");
}

Derivation joined(const std::vector<Derivation>& parts) {
  Derivation whole;
  for (const Derivation& part : parts) whole.append(part);
  return whole;
}

Derivation subtree(const Derivation& derivation, size_t node) {
  Derivation tree;
  tree.append(derivation, node);
  return tree;
}

size_t root(const Derivation& derivation) {
  if (derivation.roots().size() != 1) throw nb::value_error("not a single tree; take its fragments");
  return derivation.roots()[0];
}

template <std::string Derivation::Token::* field>
std::vector<std::string_view> token_fields(const Derivation& derivation) {
  std::vector<std::string_view> fields;
  for (const Derivation::Token& token : derivation.tokens()) fields.push_back(token.*field);
  return fields;
}

// What a pickle holds: the nodes in post-order, each as its category, arity and head, and a leaf's word and
// part of speech. AUTO would not do, as it reads a few derivations as failures or as fragments.
using PickledNodes = std::vector<std::tuple<std::string, unsigned, unsigned, std::string, std::string>>;

PickledNodes pickle_nodes(const Derivation& derivation) {
  PickledNodes nodes;
  for (const Derivation::Node& node : derivation.nodes()) {
    const Derivation::Token token = node.arity == 0 ? derivation.tokens()[node.start] : Derivation::Token{};
    nodes.emplace_back(node.category.text(), node.arity, node.head, token.word, token.pos);
  }
  return nodes;
}

void unpickle_nodes(Derivation* self, const PickledNodes& nodes) {
  Derivation derivation;
  for (const auto& [category, arity, head, word, pos] : nodes) {
    if (arity == 0) {
      derivation.add_leaf(Category::parse(category), word, pos);
    } else {
      derivation.add_parent(Category::parse(category), arity, head);
    }
  }
  new (self) Derivation(std::move(derivation));
}

void bind_derivation(nb::module_& module) {
  nb::class_<Derivation>(module, "Derivation", "An immutable CCG tree, or a sequence of them (fragments).")
      .def(
          "__init__",
          [](Derivation* self, std::string_view text) { new (self) Derivation(parse_auto(text)); },
          "text"_a = "")
      .def_static(
          "leaf",
          [](Category category, std::string_view word, std::string_view pos) {
            Derivation leaf;
            leaf.add_leaf(category, word, pos);
            return leaf;
          },
          "category"_a, "word"_a, nb::kw_only(), "pos"_a = Derivation::kNoPos)
      .def_static(
          "node",
          [](Category category, const std::vector<Derivation>& children, unsigned head) {
            Derivation tree = joined(children);
            tree.add_parent(category, tree.roots().size(), head);
            return tree;
          },
          "category"_a, "children"_a, nb::kw_only(), "head"_a = 0)
      .def_static("join", &joined, "fragments"_a)
      .def_prop_ro("fragments",
                   [](const Derivation& self) {
                     std::vector<Derivation> fragments;
                     for (const size_t node : self.roots()) fragments.push_back(subtree(self, node));
                     return fragments;
                   })
      .def_prop_ro("is_tree", [](const Derivation& self) { return self.roots().size() == 1; })
      .def_prop_ro("words", &token_fields<&Derivation::Token::word>)
      .def_prop_ro("pos_tags", &token_fields<&Derivation::Token::pos>)
      .def_prop_ro("supertags", &Derivation::supertags)
      .def_prop_ro("category", [](const Derivation& self) { return self.nodes()[root(self)].category; })
      .def_prop_ro("head", [](const Derivation& self) { return self.nodes()[root(self)].head; })
      .def_prop_ro("rule", [](const Derivation& self) { return self.inference(root(self)).rule; })
      .def_prop_ro("children",
                   [](const Derivation& self) {
                     const size_t node = root(self), arity = self.nodes()[node].arity;
                     std::vector<Derivation> children;
                     if (arity == 2) children.push_back(subtree(self, self.left(node)));
                     if (arity >= 1) children.push_back(subtree(self, self.right(node)));
                     return children;
                   })
      .def("__len__", [](const Derivation& self) { return self.tokens().size(); })
      .def(nb::self == nb::self)
      .def("__hash__", [](const Derivation& self) { return nb::hash(nb::cast(format_auto(self))); })
      .def("__getstate__", &pickle_nodes)
      .def("__setstate__", &unpickle_nodes)
      .def("__str__", &format_auto)
      .def("__repr__",
           [](const Derivation& self) { return nb::str("Derivation({!r})").format(format_auto(self)); });
}

}  // namespace

TARTIB_MODULE(module) {
  bind_category(module);
  bind_rules(module);
  bind_derivation(module);

  module.def("format_auto_entry", &format_auto_entry, "sentence"_a, "derivation"_a);
  nb::class_<AutoReader>(module, "AutoReader")
      .def(
          "__init__", [](AutoReader* self, nb::handle file) { new (self) AutoReader(read_lines(file)); },
          "file"_a)
      .def("read", [](AutoReader& self) -> std::optional<std::pair<uint64_t, Derivation>> {
        AutoEntry entry;
        if (!self.next(entry)) return std::nullopt;
        return std::pair(entry.sentence, self.parse(entry));
      });
}
