#include <nanobind/stl/pair.h>

#include "lattice/mbr.hpp"
#include "lattice/paths.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::lattice;

TARTIB_MODULE(module) {
  nb::class_<Lattice>(module, "Lattice")
      .def(nb::init<>())
      .def("arcs",
           [](const Lattice& lattice) {
             nb::list arcs;
             for (const Arc& a : lattice.arcs)
               arcs.append(nb::make_tuple(a.from, a.to, a.score, a.text, a.start, a.end));
             return arcs;
           })
      .def("best_to", &Lattice::best_to)
      .def("best_from", &Lattice::best_from)
      .def("best_paths", &best_paths, ReleaseGil())
      .def("__len__", [](const Lattice& lattice) { return lattice.arcs.size(); });
  module.def("expected_bleu", &expected_bleu, ReleaseGil());
  module.def("expected_linear_bleu", &expected_linear_bleu, ReleaseGil());
}
