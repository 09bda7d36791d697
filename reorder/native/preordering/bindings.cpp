#include <nanobind/stl/pair.h>

#include "features/python.hpp"
#include "network/arrays.hpp"
#include "preordering/feature.hpp"
#include "preordering/pairs.hpp"

using namespace tartib;
using namespace tartib::network;
using namespace tartib::preordering;
using namespace nb::literals;

TARTIB_MODULE(module) {
  features::bind_feature<Preordering>(module, "preordering");
  module.attr("WINDOW") = kWindow;
  module.attr("OUTPUTS") = kOutputs;
  module.def(
      "predict_swaps",
      [](Array<const float, nb::shape<-1, kOutputs>> outputs) {
        std::vector<float> swaps(outputs.shape(0) * kWindow);
        predict_swaps(reinterpret_cast<const Word*>(outputs.data()), static_cast<int>(outputs.shape(0)),
                      swaps.data());
        return swaps;
      },
      ReleaseGil());
  module.def(
      "add_loss",
      [](Array<const float, nb::shape<-1, -1, kOutputs>> outputs, Array<const int> places,
         Array<float, nb::shape<-1, -1, kOutputs>> gradients) {
        const size_t sentences = outputs.shape(0), length = outputs.shape(1);
        require(places.shape(0) == sentences && places.shape(1) == length &&
                gradients.size() == outputs.size());
        Loss loss;
        for (size_t first = 0; first < sentences * length; first += length) {
          add_loss(reinterpret_cast<const Word*>(outputs.data()) + first, places.data() + first,
                   static_cast<int>(length), reinterpret_cast<Word*>(gradients.data()) + first, loss);
        }
        return std::pair(loss.nats, loss.weight);
      },
      "outputs"_a, "places"_a, "gradients"_a.noconvert(), ReleaseGil());
}
