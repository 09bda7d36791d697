#include <nanobind/stl/shared_ptr.h>

#include "binarized/latin1.hpp"
#include "text/python.hpp"

using namespace tartib;
using namespace tartib::binarized;

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.tables._native");
  nb::class_<Shape>(module, "Shape").def(nb::init<uint32_t, uint32_t, bool>());
  module.def("with_latin1_keys", nb::overload_cast<std::shared_ptr<PhraseTable>>(&with_latin1_keys));
  module.def("with_latin1_keys", nb::overload_cast<std::shared_ptr<ReorderingTable>>(&with_latin1_keys));
  module.def("open_compact", &open_compact, ReleaseGil());
  module.def("open_compact_reordering", &open_compact_reordering, ReleaseGil());
  module.def("open_probing", &open_probing, ReleaseGil());
  module.def("open_on_disk", &open_on_disk, ReleaseGil());
  module.def("open_prefix_tree", &open_prefix_tree, ReleaseGil());
  module.def("open_prefix_tree_reordering", &open_prefix_tree_reordering, ReleaseGil());
}
