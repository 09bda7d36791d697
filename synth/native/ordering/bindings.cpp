#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/tuple.h>

#include "learning/storage.hpp"
#include "network/arrays.hpp"
#include "ordering/chart_search.hpp"
#include "ordering/rescoring.hpp"
#include "ordering/updates.hpp"

using namespace tartib;
using namespace tartib::ordering;
using namespace nb::literals;

namespace {

using Strings = std::vector<std::string>;
using Numbers = std::vector<int>;

void bind_lattices(nb::module_& module) {
  nb::class_<Kind>(module, "Kind").def(nb::init<Strings, int>());
  nb::class_<Pruning>(module, "Pruning")
      .def(nb::init<size_t, float, int>(), "beam"_a, "width"_a, "first_row"_a);
  nb::class_<GridOptions>(module, "GridOptions")
      .def(nb::init<Pruning, bool, bool, bool, bool>(), "pruning"_a, "parse_first"_a, "starts_sentence"_a,
           "ends_sentence"_a, "future_cost"_a = true);
  module.def("expand_grid", &expand_grid, ReleaseGil());

  module.attr("INDEX_VERSION") = kIndexFormat.version;
  module.def(
      "compile_index", [](const Corpus& text, nb::handle stream) { compile_index(text, write_to(stream)); },
      ReleaseGil());
  nb::class_<NgramIndex>(module, "NgramIndex")
      .def(nb::init<const std::string&, bool>(), ReleaseGil())
      .def("phrases", &NgramIndex::phrases, ReleaseGil());
  module.def("rescore", &rescore, ReleaseGil());
  module.def("match_reference", &match_reference, ReleaseGil());
}

void bind_learning(nb::module_& module) {
  nb::class_<Weights> weights(module, "Weights");
  learning::bind_storage(weights, kWeightsFormat);
  weights.def("values", [](const Weights& all) { return std::vector<float>(&all[0], &all[0] + all.size()); });
  nb::enum_<Update>(module, "Update")
      .value("PERCEPTRON", Update::kPerceptron)
      .value("MARGIN", Update::kMargin)
      .value("LIKELIHOOD", Update::kLikelihood);
  nb::class_<Trainer> trainer(module, "Trainer");
  learning::bind_storage(trainer, kCheckpointFormat);
  weights.def("learned_lm_weights", [](const Weights& all) {
    const float* first = &all[ccg::kLearnedLmWeights];
    return ccg::ByOrder{first[0], first[1], first[2]};
  });
  trainer.def(nb::init<unsigned, const std::vector<float>&>()).def("averaged", &Trainer::averaged);
}

void bind_network(nb::module_& module) {
  using namespace transition;
  using network::Matrix, network::require;
  module.attr("WINDOW") = kWindow;
  module.attr("SITUATIONS") = kSituations;
  module.def("situations", [](int length, bool is_question) {
    Numbers all;
    for (int remaining = length; remaining > 0; --remaining) all.push_back(situation(remaining, is_question));
    return all;
  });
  module.def("windows", &windows);
  nb::class_<ShiftNetwork>(module, "ShiftNetwork")
      .def("__init__", [](ShiftNetwork* self, Matrix embeddings, Matrix input, Matrix situations,
                          Matrix output) {
        const size_t size = embeddings.shape(1), hidden = situations.shape(1);
        require(size > 0 && hidden > 0 && hidden % network::Weights::kPanel == 0);
        require(input.shape(0) == size && input.shape(1) == kWindow * hidden);
        require(situations.shape(0) == kSituations && output.shape(0) == size &&
                output.shape(1) == hidden + 1);
        const auto copy = [](const Matrix& all) { return std::vector(all.data(), all.data() + all.size()); };
        new (self) ShiftNetwork{size,
                                hidden,
                                copy(embeddings),
                                copy(situations),
                                {input.data(), size, input.shape(1)},
                                {output.data(), size, hidden + 1}};
      });
}

void bind_transition(nb::module_& module) {
  using namespace transition;
  nb::class_<Token>(module, "Token")
      .def(nb::init<std::string, std::string, std::string, Numbers, Numbers, int, std::string, bool, int>());
  nb::class_<Linearization>(module, "Linearization")
      .def(nb::init<Numbers, Numbers, Numbers>())
      .def_ro("tokens", &Linearization::tokens)
      .def_ro("tags", &Linearization::tags)
      .def_ro("heads", &Linearization::heads)
      .def_ro("score", &Linearization::score);
  nb::class_<Model>(module, "TransitionModel")
      .def(nb::init<LanguageModels, bool, bool, bool, bool, std::shared_ptr<const ShiftNetwork>, float, float,
                    float>(),
           "language_models"_a, "look_ahead"_a, "generative"_a, "extended"_a, "foreign"_a = false,
           "network"_a.none() = nb::none(), "template_share"_a = 1, "network_share"_a = 0,
           "future_cost_weight"_a = 0)
      .def(
          "linearize",
          [](const Model& model, const Weights& weights, const Bag& bag, size_t beam, size_t count,
             const Fusion& fusion) {
            Linearizer linearizer(bag, model, weights);
            return linearize(linearizer, beam, count, fusion);
          },
          "weights"_a, "bag"_a, "beam"_a, "count"_a, "fusion"_a.none() = nb::none(), ReleaseGil())
      .def("score",
           [](const Model& model, const Weights& weights, const Bag& bag,
              const std::vector<std::array<int, 3>>& steps) {
             std::vector<Action> actions;
             for (const auto [move, token, tag] : steps)
               actions.push_back({static_cast<Move>(move), token, tag});
             Linearizer linearizer(bag, model, weights);
             return score(linearizer, actions, weights);
           })
      .def(
          "learn",
          [](const Model& model, Trainer& trainer,
             const std::vector<std::tuple<Bag, Linearization>>& examples, size_t beam, Update update,
             unsigned threads) {
            const auto mistakes_of = [&](size_t index, const learning::Weights& weights) {
              const auto& [bag, reference] = examples[index];
              Linearizer linearizer(bag, model, weights, bag.size() - reference.tokens.size());
              if (linearizer.is_generative())
                return std::vector{contrastive_gradient(linearizer, reference, weights)};
              return find_mistakes(linearizer, reference, beam, update == Update::kLikelihood);
            };
            return trainer.learn(examples.size(), mistakes_of, update, threads);
          },
          ReleaseGil());
}

void bind_ccg(nb::module_& module) {
  using namespace ccg;
  nb::class_<Rule>(module, "Rule").def(nb::init<int, int, int, int>());
  nb::class_<Rules>(module, "Rules").def(nb::init<const std::vector<Rule>&>());
  nb::class_<ccg::Kind>(module, "Leaf").def(nb::init<Strings, Strings, Strings, Numbers, int>());
  nb::class_<Node>(module, "Node")
      .def(nb::init<int, int, int>())
      .def_ro("children", &Node::children)
      .def_ro("category", &Node::category)
      .def_ro("head", &Node::head);
  nb::class_<Derivation>(module, "Derivation")
      .def(nb::init<std::vector<Node>>())
      .def_ro("nodes", &Derivation::nodes)
      .def_ro("score", &Derivation::score);
  nb::class_<Joining>(module, "Joining")
      .def(nb::init<size_t, float, float>(), "beam"_a, "edge_weight"_a, "piece_penalty"_a);
  nb::class_<Model>(module, "CcgModel")
      .def(nb::init<std::shared_ptr<const Rules>, LanguageModels, std::optional<ByOrder>, bool>(), "rules"_a,
           "language_models"_a, "lm_weights"_a.none(), "scaled"_a)
      .def(
          "generate",
          [](const Model& model, const Weights& weights, const Bag& bag, size_t steps, float seconds,
             Joining joining,
             size_t count) { return generate(bag, model, weights, {steps, seconds, joining}, count); },
          ReleaseGil())
      .def("score", [](const Model& model, const Weights& weights, const Bag& bag,
                       const Derivation& derivation) { return score(bag, model, weights, derivation); })
      .def(
          "learn",
          [](const Model& model, Trainer& trainer, const std::vector<std::tuple<Bag, Derivation>>& examples,
             Update update, bool expands_wrong) {
            size_t updates = 0;
            for (const auto& [bag, reference] : examples) {
              updates += learn(bag, model, reference, trainer, update, expands_wrong);
            }
            return updates;
          },
          ReleaseGil());
}

}  // namespace

TARTIB_MODULE(module) {
  nb::module_::import_("moses_ext.text");
  nb::module_::import_("moses_ext.lm._native");
  nb::module_::import_("moses_ext.lattice._native");
  bind_lattices(module);
  bind_learning(module);
  bind_network(module);
  bind_transition(module);
  bind_ccg(module);
}
