#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>

#include "text/python.hpp"
#include "tuning/line_search.hpp"
#include "tuning/pairwise_loss.hpp"
#include "tuning/problem.hpp"

using namespace tartib;
using namespace tartib::tuning;
using namespace nb::literals;

namespace {

template <Weights (*optimizer)(const Problem&)>
void bind_optimizer(nb::module_& module, const char* name) {
  module.def(
      name,
      [](const Pool& pool, const Weights& start, const std::vector<bool>& tuneable, bool keep_norm,
         uint64_t seed,
         unsigned threads) { return optimizer({pool, start, tuneable, keep_norm, seed, threads}); },
      ReleaseGil());
}

}  // namespace

TARTIB_MODULE(module) {
  nb::class_<BleuCounts>(module, "BleuCounts")
      .def_ro("ngrams", &BleuCounts::ngrams)
      .def_ro("reference_length", &BleuCounts::reference_length)
      .def_prop_ro("bleu", &bleu);
  nb::class_<Pool>(module, "Pool")
      .def(nb::init<const std::vector<std::vector<std::string>>&, size_t>())
      .def("add", &Pool::add, ReleaseGil())
      .def("__len__", &Pool::size)
      .def("count", &Pool::count)
      .def("bleu_with", &Pool::bleu_with, ReleaseGil())
      .def("has_matches", &Pool::has_matches)
      .def("offers_choice", &Pool::offers_choice);
  nb::class_<Step>(module, "Step").def_ro("size", &Step::size).def_ro("bleu", &Step::bleu);
  nb::class_<LineSearch>(module, "LineSearch")
      .def(nb::init<const Pool&>(), nb::keep_alive<1, 2>())
      .def("move_to", &LineSearch::move_to)
      .def("best_step", &LineSearch::best_step);
  nb::class_<RankedPair>(module, "RankedPair").def(nb::init<SparseValues, double>());
  module.def("pairwise_loss", [](const std::vector<RankedPair>& pairs, const Vector& weights) {
    Vector gradient(weights.size());
    const double loss = PairwiseLoss(pairs, weights.size())(weights, gradient);
    return std::pair(loss, gradient);
  });
  bind_optimizer<mert>(module, "mert");
  bind_optimizer<mira>(module, "mira");
  bind_optimizer<pro>(module, "pro");
}
