#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "dependency/reshaping.hpp"
#include "dependency/training.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::dependency;
using namespace nb::literals;

using Strings = std::vector<std::string>;

TARTIB_MODULE(module) {
  nb::class_<Tree>(module, "Tree")
      .def(
          "__init__",
          [](Tree* self, Strings words, Strings tags, std::vector<int> heads, Strings labels) {
            Tree tree{std::move(words), std::move(tags), std::move(heads), std::move(labels)};
            check(tree);
            new (self) Tree(std::move(tree));
          },
          "words"_a, "tags"_a, "heads"_a, "labels"_a)
      .def_ro("words", &Tree::words)
      .def_ro("tags", &Tree::tags)
      .def_ro("heads", &Tree::heads)
      .def_ro("labels", &Tree::labels)
      .def("__len__", &Tree::size)
      .def(
          "__eq__",
          [](const Tree& a, const Tree& b) {
            return a.words == b.words && a.tags == b.tags && a.heads == b.heads && a.labels == b.labels;
          },
          nb::is_operator())
      .def("__reduce__",
           [](const Tree& tree) {
             return nb::make_tuple(nb::type<Tree>(),
                                   nb::make_tuple(tree.words, tree.tags, tree.heads, tree.labels));
           })
      .def("__repr__",
           [](const Tree& tree) {
             return nb::str("Tree({}, {}, {}, {})").format(tree.words, tree.tags, tree.heads, tree.labels);
           })
      .attr("__hash__") = nb::none();
  module.def("find_flaw", &find_flaw, "heads"_a);
  module.def("preorder", &preorder, "heads"_a);
  module.def("projectivize", &projectivize, "tree"_a);
  module.def("with_function_heads", &with_function_heads, "tree"_a);

  module.attr("MOST_CLASSES") = kMostClasses;
  nb::class_<Clusters>(module, "Clusters")
      .def(nb::init<const Strings&, const std::vector<uint16_t>&, const std::vector<uint16_t>&>(), "words"_a,
           "coarse"_a, "fine"_a);
  nb::class_<Inventory>(module, "Inventory")
      .def(nb::init<std::string, Strings, Strings, Clusters>(), "language"_a, "tags"_a, "labels"_a,
           "clusters"_a);
  nb::class_<Model>(module, "Model")
      .def_static("load", &Model::load, "path"_a, ReleaseGil())
      .def_prop_ro("language", [](const Model& model) { return model.inventory.language; })
      .def(
          "write", [](const Model& model, nb::handle stream) { model.write(write_to(stream)); }, "stream"_a)
      .def("parse", &Model::parse, "words"_a, "forms"_a, ReleaseGil());
  module.def(
      "train",
      [](const std::vector<Tree>& trees, const Inventory& inventory, int epochs, uint64_t seed,
         unsigned threads, nb::handle progress) {
        const auto report = [progress](size_t done, size_t total) {
          const nb::gil_scoped_acquire gil;
          progress(done, total);
        };
        return train(trees, inventory, {epochs, seed, threads, report});
      },
      "trees"_a, "inventory"_a, "epochs"_a, "seed"_a, "threads"_a, "progress"_a, ReleaseGil());
}
