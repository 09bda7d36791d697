#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>

#include "features/neural_joint/feature.hpp"
#include "features/python.hpp"

using namespace tartib;
using namespace tartib::features::neural_joint;

namespace {

using Floats = nb::ndarray<const float, nb::c_contig, nb::device::cpu>;

Span<float> span_of(const Floats& array) { return {array.data(), array.size()}; }

}  // namespace

TARTIB_MODULE(module) {
  nb::class_<Network>(module, "Network")
      .def("__init__",
           [](Network* self, const std::vector<std::string>& words, const std::vector<std::string>& labels,
              Floats history, Floats label_rows, Floats word_output, Floats jump_output) {
             new (self) Network(words, labels, span_of(history), span_of(label_rows), span_of(word_output),
                                span_of(jump_output));
           });
  features::bind_feature<NeuralJoint, std::shared_ptr<Network>, int>(module, "neural_joint");
  module.def("affiliate", [](std::vector<std::pair<int, int>> pairs, int source_size, int target_size) {
    std::sort(pairs.begin(), pairs.end());
    std::vector<features::WordLink> links;
    for (const auto& [source, target] : pairs) {
      if (source < 0 || source >= source_size || target < 0 || target >= target_size) throw nb::index_error();
      links.push_back({source, target});
    }
    std::vector<std::pair<int, bool>> words;
    for (const auto& [source, is_linked] : affiliate(links, source_size, target_size)) {
      words.emplace_back(source, is_linked);
    }
    return words;
  });
}
