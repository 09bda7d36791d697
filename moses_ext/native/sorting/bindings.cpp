#include "sorting/job.hpp"
#include "text/python.hpp"

using namespace tartib;

TARTIB_MODULE(module) {
  nb::class_<Job>(module, "Job")
      .def("__init__", [](Job* self, size_t memory, unsigned threads, const std::string& scratch) {
        new (self) Job{memory, threads, scratch};
      });
  nb::class_<SortedRecords>(module, "SortedRecords")
      .def_static("load", &SortedRecords::load, ReleaseGil())
      .def("save", &save_to<SortedRecords>)
      .def_static("join",
                  [](const std::vector<const SortedRecords*>& parts) { return SortedRecords::join(parts); });
}
