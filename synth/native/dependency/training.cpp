#include "dependency/training.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <optional>

#include "base/parallel.hpp"
#include "dependency/labeller.hpp"
#include "tuning/random.hpp"

namespace tartib::dependency {
namespace {

constexpr size_t kFolds = 4;
constexpr size_t kParsers = 4;
constexpr double kForgottenShare = 0.1;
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

// Some words lose their identity, so that spelling and clusters learn to stand in for it.
Tokens with_dropout(Tokens tokens, tuning::Random& random) {
  for (int at = 0; at < tokens.size(); ++at) {
    if (std::abs(random.symmetric()) < kForgottenShare) tokens.forget(at);
  }
  return tokens;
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
    Weights weights =
        run(kClassifierBits, kClassifierEpochs, 1, 0,
            [&](Learner& learner, size_t index, tuning::Random& random) {
              const Example& example = examples_[index];
              if (!held_out(index))
                learn_tags(learner, count, with_dropout(example.tokens, random), example.tree.tags);
            });
    for (size_t index = 0; index < examples_.size(); ++index) {
      if (held_out(index)) examples_[index].choices = propose_tags(weights, count, examples_[index].tokens);
    }
    return weights;
  }

  // Each `member` sees the examples in an order of its own.
  Weights train_parser(size_t member) {
    return run(kParserBits, options_.epochs, kParserEffort, member,
               [&](Learner& learner, size_t index, tuning::Random& random) {
                 const Example& example = examples_[index];
                 learn_skeleton(learner, {with_dropout(example.tokens, random), example.choices},
                                example.tree);
               });
  }

  Weights train_labeller() {
    return run(kClassifierBits, kClassifierEpochs, 1, 0,
               [&](Learner& learner, size_t index, tuning::Random&) {
                 const Example& example = examples_[index];
                 Skeleton tree{{}, example.tree.heads};
                 for (const TagChoices& choices : example.choices) tree.tags.push_back(choices.tags[0]);
                 learn_labels(learner, inventory_.labels.size(), example.tokens, tree, example.labels);
               });
  }

 private:
  // Calls learn(learner, index, random) for each example in each epoch, in a new order each time.
  template <class Learn>
  Weights run(unsigned bits, int epochs, size_t effort, size_t member, Learn&& learn) {
    const size_t total =
        examples_.size() * ((kFolds + 2) * kClassifierEpochs + kParsers * kParserEffort * options_.epochs);
    Learner learner{Weights(bits)};
    std::vector<size_t> order(examples_.size());
    std::iota(order.begin(), order.end(), 0);
    tuning::Random random(options_.seed, member);
    for (int epoch = 0; epoch < epochs; ++epoch) {
      random.shuffle(order);
      for (const size_t index : order) {
        check_interrupt();
        learn(learner, index, random);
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
  // The sum of several parsers is better than any of them (Herbrich et al. 2001), and as fast as one.
  std::vector<std::optional<Weights>> parsers(kParsers);
  parallel_for(kParsers, options.threads,
               [&](size_t member, unsigned) { parsers[member] = trainer.train_parser(member); });
  Weights parser(kParserBits);
  for (const auto& member : parsers) {
    for (Weights::Slot slot = 0; slot < parser.size(); ++slot) parser[slot] += (*member)[slot];
  }
  return {std::move(inventory), std::move(*tagger), std::move(parser), std::move(*labeller)};
}

}  // namespace tartib::dependency
