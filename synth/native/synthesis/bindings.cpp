#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>

#include "learning/storage.hpp"
#include "synthesis/decoder.hpp"
#include "synthesis/trainer.hpp"

using namespace tartib;
using namespace tartib::synthesis;
using namespace nb::literals;
using dependency::Tree;
using learning::bind_storage;
using learning::Weights;

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.decoder._native");
  nb::module_::import_("synth.dependency");

  nb::class_<Weights> weights(module, "Weights");
  bind_storage(weights, kWeightsFormat);
  weights.def("dense", [](const Weights& all, Weights::Slot count) {
    return std::vector<float>(&all[0], &all[std::min(count, Weights::kReserved)]);
  });

  nb::class_<Model>(module, "Model")
      .def(nb::init<std::vector<float>, std::array<int, kFeatures>, features::Table,
                    std::vector<features::LanguageModel>, std::shared_ptr<const Weights>, bool>(),
           "weights"_a, "places"_a, "table"_a, "language_models"_a, "sparse"_a, "joins_only"_a);
  nb::class_<SearchOptions>(module, "SearchOptions")
      .def(nb::init<bool, size_t, int, size_t, size_t, float>(), "best_first"_a, "pop_limit"_a, "gap_limit"_a,
           "expansions"_a, "chart_factor"_a, "goal_ratio"_a);
  nb::class_<Decoder>(module, "Decoder")
      .def(nb::init<Model, SearchOptions>())
      .def_prop_ro("pieces_without_goal", &Decoder::pieces_without_goal)
      .def("translate", &Decoder::translate, ReleaseGil());

  nb::class_<Trainer> trainer(module, "Trainer");
  bind_storage(trainer, kCheckpointFormat);
  trainer.def(nb::init<const std::vector<float>&>())
      .def("averaged", &Trainer::averaged)
      .def(
          "learn",
          [](Trainer& self, const Model& model, const SearchOptions& options, bool substitutes,
             const std::vector<std::pair<const Tree*, const Tree*>>& pairs, unsigned threads) {
            std::vector<Example> examples;
            for (const auto& [source, reference] : pairs) examples.push_back({source, reference});
            const UpdateCounts counts = self.learn(model, options, substitutes, examples, threads);
            return std::pair(counts.reachable, counts.updates);
          },
          ReleaseGil());
}
