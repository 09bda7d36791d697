#include "dependency/labeller.hpp"

#include <cstdlib>

#include "dependency/tree.hpp"

namespace tartib::dependency {
namespace {

// Calls choose(word, features) for each arc: lower ones first, and those of one head from left to right.
template <class Choose>
std::vector<Class> label(const Weights& weights, const Tokens& tokens, const Skeleton& tree,
                         Choose&& choose) {
  const auto dependents = dependents_of(tree.heads);
  const std::vector<int> order = preorder(tree.heads);
  const auto tag_of = [&](int at) { return at >= 0 && at < tokens.size() ? tree.tags[at] : -1; };
  std::vector<Class> labels(tokens.size());
  std::vector<uint64_t> frames(tokens.size());  // the labels of a word's dependents so far, as a set
  for (auto head = order.rbegin(); head != order.rend(); ++head) {
    const std::vector<int>& siblings = dependents[*head];
    for (size_t i = 0; i < siblings.size(); ++i) {
      const int word = siblings[i], following = i + 1 < siblings.size() ? siblings[i + 1] : -1;
      const int last_label = i > 0 ? labels[siblings[i - 1]] : -1;
      const int first = dependents[word].empty() ? -1 : dependents[word].front();
      const Token &own = tokens[word], &above = tokens[*head];
      const uint64_t tag = learning::feature(tag_of(word), word < *head);
      const uint64_t head_tag = learning::feature(tag_of(*head), word < *head);
      const uint64_t tags = learning::feature(tag, head_tag);
      Features features(weights);
      features.add(tag);
      features.add(tags, distance_band(std::abs(word - *head)));
      features.add(own.word);
      features.add(own.word, head_tag);
      features.add(own.suffixes[0], tag);
      features.add(own.fine, head_tag);
      features.add(above.word, tag);
      features.add(above.suffixes[0], head_tag);
      features.add(above.fine, tag);
      features.add(own.word, above.word);
      features.add(own.coarse, above.coarse, word < *head);
      features.add(tag, frames[word]);
      features.add(head_tag, frames[word]);
      features.add(tag, frames[*head]);
      features.add(tags, last_label);
      features.add(tags, tag_of(following));
      features.add(tag, tokens[following].word);
      features.add(head_tag, tokens[first].word);
      features.add(above.word, tokens[first].word);
      features.add(tag, tokens[dependents[word].empty() ? -1 : dependents[word].back()].word);
      features.add(tag, tag_of(word - 1), tag_of(word + 1));
      features.add(head_tag, tokens[*head - 1].word);
      features.add(tags, tag_of(tree.heads[*head]));
      labels[word] = choose(word, features);
      frames[*head] |= uint64_t{1} << labels[word] % 64;
    }
  }
  return labels;
}

}  // namespace

std::vector<Class> find_labels(const Weights& weights, int label_count, const Tokens& tokens,
                               const Skeleton& tree) {
  Scores scores;
  return label(weights, tokens, tree,
               [&](int, const Features& features) { return classify(features, label_count, scores); });
}

void learn_labels(Learner& learner, int label_count, const Tokens& tokens, const Skeleton& tree,
                  const std::vector<Class>& gold) {
  label(learner.weights(), tokens, tree, [&](int word, const Features& features) {
    return learn_class(features, label_count, gold[word], learner);
  });
}

}  // namespace tartib::dependency
