#include "dependency/transitions.hpp"

#include <algorithm>

namespace tartib::dependency {
namespace {

constexpr State::Side kBare{&State::kEmpty, &State::kEmpty, 0, 0};

void add_dependent(State::Side& side, const State& dependent) {
  side = {&dependent, side.outermost, side.tags | 1u << dependent.tag % 32, std::min(side.count + 1, 4)};
}

}  // namespace

const State State::kEmpty{&kEmpty, &kEmpty, kBare, kBare, 0, -1, -1, 0, -1, {}};

State State::after(Action taken, double new_score, const Sentence& sentence) const {
  if (taken.move == kShift) {
    const Class chosen = sentence.choices[next].tags[taken.choice];
    return {this, this, kBare, kBare, new_score, next, next, next + 1, chosen, taken};
  }
  const State& head = taken.move == kLeftArc ? *this : *below;
  State state{this,      below->below, head.left, head.right, new_score,
              head.word, below->first, next,      head.tag,   taken};
  if (taken.move == kLeftArc) {
    add_dependent(state.left, *below);
  } else {
    add_dependent(state.right, *this);
  }
  return state;
}

// After Huang and Sagae (2010) and Zhang and Nivre (2011). s0, s1 and s2 are the stack from the top, and q0,
// q1 and q2 the words to come; w is a word and t a tag.
Features move_features(const Weights& weights, const State& state, const Sentence& sentence) {
  const Tokens& tokens = sentence.tokens;
  const State &s0 = state, &s1 = *s0.below, &s2 = *s1.below;
  const Token &token0 = tokens[s0.word], &token1 = tokens[s1.word], &coming = tokens[state.next];
  const uint64_t s0w = token0.word, s1w = token1.word, q0w = coming.word, q1w = tokens[state.next + 1].word;
  const int s0t = s0.tag, s1t = s1.tag, q0t = sentence.likeliest_tag(state.next);
  const int q1t = sentence.likeliest_tag(state.next + 1), q2t = sentence.likeliest_tag(state.next + 2);
  const int distance = state.can_reduce() ? distance_band(s0.word - s1.word) : 0;
  const uint64_t tags = learning::feature(s0t, s1t);
  const auto word_of = [&](const State* subtree) { return tokens[subtree->word].word; };

  Features features(weights);
  for (const auto& [own, other] : {std::pair{&s0, &s1}, std::pair{&s1, &s0}}) {
    const Token& token = tokens[own->word];
    features.add(token.word, own->tag);
    features.add(own->tag, distance);
    features.add(token.word, other->tag);
    features.add(token.word, tags);
    features.add(token.word, distance);
    features.add(token.suffixes[0], tags);
    features.add(token.prefixes[0], own->tag);
    features.add(token.fine, other->tag);
    features.add(token.coarse, tags);
    features.add(own->tag, own->left.tags, own->right.tags);
    for (const State::Side* side : {&own->left, &own->right}) {
      const int outer_tag = side->outermost->tag;
      features.add(tags, outer_tag);
      features.add(tags, word_of(side->outermost));
      features.add(tags, side->tags);
      features.add(own->tag, side->count);
      features.add(token.word, outer_tag);
      features.add(own->tag, outer_tag, side->second->tag);
    }
    features.add(tags, word_of(own->right.outermost->left.outermost), own->right.outermost->tag);
    features.add(tags, word_of(own->left.second));
    features.add(tags, sentence.likeliest_tag(own->word - 1), sentence.likeliest_tag(own->word + 1));
  }
  const uint64_t marker = word_of(s0.left.outermost);  // often a preposition or a conjunction
  features.add(tags);
  features.add(tags, distance);
  features.add(s0w, s1w);
  features.add(token0.coarse, token1.coarse);
  features.add(token0.fine, token1.fine);
  features.add(s1w, marker, s0t);
  features.add(token1.fine, marker);
  features.add(s1t, marker, token0.fine);
  features.add(s1t, marker, s0w);
  features.add(tags, s0.left.outermost->tag, s1.left.outermost->tag);
  features.add(tags, s0.left.outermost->tag, s1.right.outermost->tag);
  features.add(tags, tokens[s0.first].word, sentence.likeliest_tag(s0.first - 1));
  features.add(tags, tokens[s1.first].word);

  features.add(tags, s2.tag);
  features.add(tags, word_of(&s2));
  features.add(tags, s2.tag, s2.below->tag);
  features.add(tags, s2.tag, q0t);

  features.add(q0w, q0t);
  features.add(q0t, q1t, q2t);
  features.add(s0t, q0t);
  features.add(s0w, q0w);
  features.add(s0w, q0t);
  features.add(s0t, q0w);
  features.add(s0t, coming.fine);
  features.add(token0.coarse, coming.coarse);
  features.add(tags, q0t);
  features.add(tags, q0w);
  features.add(s0w, s1t, q0t);
  features.add(s1w, s0t, q0t);
  features.add(s0t, q0t, q1t);
  features.add(s0w, q0t, q1t);
  features.add(s0t, q0w, q1t);
  features.add(s0t, q0t, q1w);
  features.add(tags, q0t, q1t);
  features.add(s0t, q0t, q1t, q2t);
  features.add(s0t, s0.left.outermost->tag, q0t);
  features.add(s0t, s0.right.outermost->tag, q0t);
  features.add(tags, tokens[sentence.size() - 1].word, s2.word < 0);  // questions have an order of their own
  return features;
}

Features tag_features(const Weights& weights, const State& state, int choice, const Sentence& sentence) {
  const TagChoices& choices = sentence.choices[state.next];
  const int tag = choices.tags[choice], doubt = choices.doubts[choice];
  Features features(weights, 1);
  // One feature for each band passed, so that a doubt weighs as much as the many features of the tree.
  for (int band = 0; band < 5; ++band) {
    features.add(doubt > band);
    features.add(doubt > band, choice);
  }
  features.add(tag, doubt);
  features.add(tag, choices.tags[0]);
  features.add(tag, sentence.tokens[state.next].word);
  features.add(tag, state.tag);
  features.add(tag, state.tag, state.below->tag);
  features.add(tag, sentence.tokens[state.word].word);
  return features;
}

}  // namespace tartib::dependency
