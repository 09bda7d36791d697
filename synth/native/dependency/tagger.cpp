#include "dependency/tagger.hpp"

#include <algorithm>
#include <cmath>

namespace tartib::dependency {
namespace {

constexpr float kMostDoubt = 0.8f, kDoubtBand = 0.16f;

// The two tags before a word.
struct History {
  int last = -1, before = -1;
  void push(Class tag) { before = last, last = tag; }
};

Features features_at(const Weights& weights, const Tokens& tokens, int at, History tags) {
  const Token &token = tokens[at], &left = tokens[at - 1], &right = tokens[at + 1];
  const Token &far_left = tokens[at - 2], &far_right = tokens[at + 2];
  Features features(weights);
  features.add(token.word);
  features.add(token.shape);
  for (const uint64_t prefix : token.prefixes) features.add(prefix);
  for (const uint64_t suffix : token.suffixes) features.add(suffix);
  features.add(tags.last);
  features.add(tags.last, tags.before);
  features.add(tags.last, token.word);
  features.add(tags.last, token.suffixes[1]);
  features.add(tags.last, right.word);
  for (const Token* neighbour : {&left, &right}) {
    features.add(neighbour->word);
    features.add(neighbour->word, token.word);
    features.add(neighbour->suffixes[0], neighbour->shape);
    features.add(neighbour->suffixes[2]);
  }
  features.add(right.prefixes[0]);
  features.add(far_left.word);
  features.add(far_right.word);

  features.add(token.coarse);
  features.add(token.fine);
  features.add(token.coarse, tags.last);
  features.add(token.coarse, right.coarse);
  features.add(token.word, right.coarse);
  features.add(left.fine);
  features.add(right.fine);
  features.add(right.coarse, far_right.coarse);
  features.add(far_left.coarse, tags.last);
  return features;
}

}  // namespace

std::vector<TagChoices> propose_tags(const Weights& weights, int tag_count, const Tokens& tokens) {
  std::vector<TagChoices> sentence(tokens.size());
  History history;
  Scores scores;
  for (int at = 0; at < tokens.size(); ++at) {
    const Class best = classify(features_at(weights, tokens, at, history), tag_count, scores);
    const float best_score = scores[best];
    for (TagChoices& choices = sentence[at]; choices.size < TagChoices::kMost; ++choices.size) {
      const auto next = std::max_element(scores.begin(), scores.begin() + tag_count);
      const float doubt = best_score - *next;
      if (doubt > kMostDoubt) break;
      choices.tags[choices.size] = next - scores.begin();
      choices.doubts[choices.size] = std::ceil(doubt / kDoubtBand);
      *next = -INFINITY;
    }
    history.push(best);
  }
  return sentence;
}

void learn_tags(Learner& learner, int tag_count, const Tokens& tokens, const std::vector<Class>& gold) {
  History history;
  for (int at = 0; at < tokens.size(); ++at) {
    history.push(
        learn_class(features_at(learner.weights(), tokens, at, history), tag_count, gold[at], learner));
  }
}

}  // namespace tartib::dependency
