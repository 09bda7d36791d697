#include "mixture/mixture.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::lm;
using namespace nb::literals;

TARTIB_MODULE(module) {
  nb::class_<Mixture>(module, "Mixture")
      .def(nb::init<const std::string&>(), "scratch"_a)
      .def(
          "add_text", [](Mixture& self, nb::handle file) { self.add_text(read_lines(file)); }, "text"_a,
          ReleaseGil())
      .def(
          "add_model", [](Mixture& self, nb::handle file) { self.add_model(ArpaReader(read_lines(file))); },
          "arpa"_a, ReleaseGil())
      .def("probabilities", &Mixture::probabilities, ReleaseGil())
      .def(
          "write_arpa",
          [](Mixture& self, const std::vector<double>& weights, nb::handle stream) {
            if (weights.size() != self.size()) throw nb::value_error("each model needs a weight");
            return self.write_arpa(weights, write_to(stream));
          },
          "weights"_a, "stream"_a, ReleaseGil());
}
