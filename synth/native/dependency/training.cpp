#include "dependency/training.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <optional>

#include "base/parallel.hpp"
#include "dependency/labeller.hpp"
#include "tuning/random.hpp"

namespace tartib::dependency {
namespace {

constexpr size_t kFolds = 4;
constexpr int kClassifierEpochs = 4;
constexpr size_t kParserEffort = 8;  // how much longer it takes over a sentence than a classifier does

struct Example {
  Tokens tokens;
  Skeleton tree;
  std::vector<Class> labels;
  std::vector<TagChoices> choices;
};

std::vector<Class> classes_of(const std::vector<std::string>& names, const std::vector<std::string>& known) {
  std::vector<Class> classes;
  for (const std::string& name : names) {
    classes.push_back((std::find(known.begin(), known.end(), name) - known.begin()) % known.size());
  }
  return classes;
}

class Trainer {
 public:
  Trainer(const std::vector<Tree>& trees, const Inventory& inventory, const TrainingOptions& options)
      : inventory_(inventory), options_(options) {
    for (const Tree& tree : trees) {
      examples_.push_back({Tokens(tree.words, inventory.clusters),
                           {classes_of(tree.tags, inventory.tags), tree.heads},
                           classes_of(tree.labels, inventory.labels),
                           {}});
    }
  }

  // Leaves out the sentences of `fold`, and then tags them: so the parser learns from tags that are as
  // unreliable as those of new text. No sentence is in fold kFolds.
  Weights train_tagger(size_t fold) {
    const auto held_out = [&](size_t index) { return index * kFolds / examples_.size() == fold; };
    const int count = inventory_.tags.size();
    Weights weights = run(kClassifierBits, kClassifierEpochs, 1, [&](Learner& learner, size_t index) {
      if (!held_out(index)) learn_tags(learner, count, examples_[index].tokens, examples_[index].tree.tags);
    });
    for (size_t index = 0; index < examples_.size(); ++index) {
      if (held_out(index)) examples_[index].choices = propose_tags(weights, count, examples_[index].tokens);
    }
    return weights;
  }

  Weights train_parser() {
    return run(kParserBits, options_.epochs, kParserEffort, [&](Learner& learner, size_t index) {
      const Example& example = examples_[index];
      learn_skeleton(learner, {example.tokens, example.choices}, example.tree);
    });
  }

  Weights train_labeller() {
    return run(kClassifierBits, kClassifierEpochs, 1, [&](Learner& learner, size_t index) {
      const Example& example = examples_[index];
      Skeleton tree{{}, example.tree.heads};
      for (const TagChoices& choices : example.choices) tree.tags.push_back(choices.tags[0]);
      learn_labels(learner, inventory_.labels.size(), example.tokens, tree, example.labels);
    });
  }

 private:
  // Calls learn(learner, index) for each example in each epoch, in a new order each time.
  template <class Learn>
  Weights run(unsigned bits, int epochs, size_t effort, Learn&& learn) {
    const size_t total =
        examples_.size() * ((kFolds + 2) * kClassifierEpochs + kParserEffort * options_.epochs);
    Learner learner{Weights(bits)};
    std::vector<size_t> order(examples_.size());
    std::iota(order.begin(), order.end(), 0);
    for (int epoch = 0; epoch < epochs; ++epoch) {
      tuning::Random(options_.seed, epoch).shuffle(order);
      for (const size_t index : order) {
        learn(learner, index);
        if (const size_t done = done_ += effort; done % 2048 < effort || done == total) {
          options_.progress(done, total);
        }
      }
    }
    return learner.averaged();
  }

  const Inventory& inventory_;
  const TrainingOptions& options_;
  std::vector<Example> examples_;
  std::atomic<size_t> done_{0};
};

}  // namespace

Model train(const std::vector<Tree>& trees, Inventory inventory, const TrainingOptions& options) {
  Trainer trainer(trees, inventory, options);
  std::optional<Weights> tagger, labeller;
  parallel_for(kFolds, options.threads, [&](size_t fold, unsigned) { trainer.train_tagger(fold); });
  parallel_for(2, options.threads, [&](size_t task, unsigned) {
    if (task == 0) {
      tagger = trainer.train_tagger(kFolds);
    } else {
      labeller = trainer.train_labeller();
    }
  });
  Weights parser = trainer.train_parser();
  return {std::move(inventory), std::move(*tagger), std::move(parser), std::move(*labeller)};
}

}  // namespace tartib::dependency
