#include <nanobind/stl/shared_ptr.h>

#include "features/operation_sequence/feature.hpp"
#include "features/operation_sequence/training.hpp"
#include "features/python.hpp"

using namespace tartib;
using namespace tartib::features::operation_sequence;

TARTIB_MODULE(module) {
  features::bind_feature<OperationSequence, std::shared_ptr<lm::Model>, int, int, bool>(module,
                                                                                        "operation_sequence");
  module.def(
      "write_operations",
      [](const AlignedCorpus& corpus, nb::handle stream) { write_operations(corpus, write_to(stream)); },
      ReleaseGil());
}
