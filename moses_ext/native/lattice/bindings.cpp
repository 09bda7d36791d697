#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "lattice/mbr.hpp"
#include "lattice/paths.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::lattice;

namespace {

using ArcTuples = std::vector<std::tuple<int, int, float, std::string, int, int>>;

ArcTuples arc_tuples(const Lattice& lattice) {
  ArcTuples arcs;
  for (const Arc& arc : lattice.arcs)
    arcs.emplace_back(arc.from, arc.to, arc.score, arc.text, arc.start, arc.end);
  return arcs;
}

void unpickle_arcs(Lattice* self, const ArcTuples& arcs) {
  new (self) Lattice;
  for (const auto& [from, to, score, text, start, end] : arcs)
    self->arcs.push_back({from, to, score, text, start, end});
}

}  // namespace

TARTIB_MODULE(module) {
  nb::class_<Lattice>(module, "Lattice")
      .def(nb::init<>())
      .def("arcs", &arc_tuples)
      .def("__getstate__", &arc_tuples)
      .def("__setstate__", &unpickle_arcs)
      .def("best_to", &Lattice::best_to)
      .def("best_from", &Lattice::best_from)
      .def("best_paths", &best_paths, ReleaseGil())
      .def("__len__", [](const Lattice& lattice) { return lattice.arcs.size(); });
  module.def("consensus_bleu", &consensus_bleu, ReleaseGil());
  module.def("expected_bleu", &expected_bleu, ReleaseGil());
  module.def("expected_linear_bleu", &expected_linear_bleu, ReleaseGil());
}
