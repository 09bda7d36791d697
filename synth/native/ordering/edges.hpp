// CCG edges over a bag of words, and their scores (Zhang and Clark 2011; Zhang, Blackwood and Clark 2012).
#pragma once

#include <optional>
#include <unordered_map>

#include "ordering/mixture.hpp"
#include "ordering/multiset.hpp"
#include "ordering/trainer.hpp"

namespace tartib::ordering::ccg {

constexpr int kNone = -1;

// An instance that a treebank had. Categories are numbers, and a unary rule has kNone on the right.
struct Rule {
  int left, right, parent;
  int head;  // 0 for the left child, 1 for the right
};

class Rules {
 public:
  explicit Rules(const std::vector<Rule>& rules) {
    for (const Rule& rule : rules) by_children_[key(rule.left, rule.right)].push_back(rule);
  }
  Span<Rule> of(int left, int right) const {
    const auto found = by_children_.find(key(left, right));
    return found == by_children_.end() ? Span<Rule>() : Span<Rule>(found->second);
  }

 private:
  static uint64_t key(uint32_t left, uint32_t right) { return uint64_t{left} << 32 | right; }
  std::unordered_map<uint64_t, std::vector<Rule>> by_children_;
};

using ByOrder = std::array<float, 3>;  // for 2-, 3- and 4-grams

// Where g-free interpolation keeps its weights of the n-grams.
constexpr learning::Weights::Slot kLearnedLmWeights = 16;

struct Model {
  std::shared_ptr<const Rules> rules;
  LanguageModels language_models;
  std::optional<ByOrder> lm_weights;  // γ, β and α; without them, they are learned like any others
  // Whether edges are ranked by their score for each word (Zhang 2013), with n-grams scored against unigrams.
  bool scaled;
};

// A unit of the bag, which is one leaf.
struct Kind {
  std::vector<std::string> forms;  // for the language models
  std::vector<std::string> words;  // for the templates; the last is the head
  std::vector<std::string> tags;
  std::vector<int> categories;
  int copies;
};
using Bag = std::vector<Kind>;

struct Word {
  uint64_t form, word, tag;
  Mixture::Word ids;
  float unigram;
  int category;
};

struct Edge;

// An edge that is scored but not built. A leaf has no children, and a unary edge no right one.
struct Candidate {
  const Edge *left, *right;
  int category;
  int head;  // as in a Rule; of a leaf, its kind
  float score = 0, priority = 0;
};

struct Edge : Candidate {
  static constexpr int kBorder = 3;

  Multiset units;
  int size, leaves;
  const Word *head_word, *first[kBorder], *last[kBorder];  // from the ends inwards, as far as the size goes
  uint64_t text_hash, text_base;  // a polynomial in the words, and its base to the power of the size
  uint64_t derivation_hash;
};

class Edges {
 public:
  // All three must outlive it.
  Edges(const Bag& bag, const Model& model, const learning::Weights& weights);

  int leaf_count() const { return leaf_count_; }
  int leaves(const Candidate& made) const {
    return !made.left ? 1 : made.left->leaves + (made.right ? made.right->leaves : 0);
  }
  bool fit_together(const Edge& a, const Edge& b) const { return multisets_.fit_together(a.units, b.units); }
  static uint64_t derivation_hash(const Candidate& made);

  // Fills in the score and the priority. The category may be kNone, to join what no rule joins.
  Candidate scored(Candidate made);
  const Edge* build(const Candidate& made);
  // Scores one of its edges again, from the scores of its children. That is for when the weights change.
  void refresh(const Edge* edge);
  // Adds to `mistake` the features that rank it, times `sign`; without `whole`, only those of its top.
  void describe(const Candidate& made, bool whole, float sign, Mistake& mistake);

 private:
  Edge outline(const Candidate& made);
  template <class Visit>
  void visit_features(const Edge& edge, Visit&& visit) const;
  float score(const Edge& edge);
  ByOrder ngram_scores(const Edge& edge);
  float scale(const Candidate& made) const { return model_.scaled ? 1.f / (2 * leaves(made) - 1) : 1; }
  void add_features(const Edge& edge, bool whole, float value, Mistake& mistake);

  const Model& model_;
  const learning::Weights& weights_;
  Mixture mixture_;
  Multisets multisets_;
  Arena arena_;
  int leaf_count_ = 0;
  std::unordered_map<uint64_t, ByOrder> ngram_scores_;
  std::vector<std::vector<Word>> words_;  // of each kind, with no category
};

}  // namespace tartib::ordering::ccg
