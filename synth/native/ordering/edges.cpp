#include "ordering/edges.hpp"

#include "ordering/adder.hpp"

namespace tartib::ordering::ccg {
namespace {

constexpr uint64_t kTextBase = 0x100000001B3;
constexpr int kBorder = Edge::kBorder;

}  // namespace

Edges::Edges(const Bag& bag, const Model& model, const learning::Weights& weights)
    : model_(model), weights_(weights), mixture_(model.language_models), multisets_(bag) {
  for (const Kind& kind : bag) {
    leaf_count_ += kind.copies;
    std::vector<Word>& words = words_.emplace_back();
    for (size_t i = 0; i < kind.forms.size(); ++i) {
      const Mixture::Word ids = mixture_.word(kind.forms[i]);
      words.push_back({hash_bytes(kind.forms[i]), hash_bytes(kind.words[i]), hash_bytes(kind.tags[i]), ids,
                       mixture_.unigram(ids).mean, kNone});
    }
  }
}

uint64_t Edges::derivation_hash(const Candidate& made) {
  return learning::feature(made.category, made.head, made.left ? made.left->derivation_hash : 0,
                           made.right ? made.right->derivation_hash : 0);
}

// All that the features see of an edge.
Edge Edges::outline(const Candidate& made) {
  Edge edge{};
  if (!made.left) {
    edge.size = words_[made.head].size(), edge.leaves = 1, edge.text_base = 1;
    Word* words = arena_.allocate<Word>(edge.size);
    for (int i = 0; i < edge.size; ++i) {
      words[i] = words_[made.head][i];
      words[i].category = made.category;
      edge.text_hash = edge.text_hash * kTextBase + words[i].form, edge.text_base *= kTextBase;
    }
    for (int i = 0; i < std::min(edge.size, kBorder); ++i) {
      edge.first[i] = words + i, edge.last[i] = words + edge.size - 1 - i;
    }
    edge.head_word = edge.last[0];
  } else if (!made.right) {
    edge = *made.left;
  } else {
    const Edge &left = *made.left, &right = *made.right;
    edge.size = left.size + right.size, edge.leaves = left.leaves + right.leaves;
    edge.head_word = made.head ? right.head_word : left.head_word;
    for (int i = 0; i < std::min(edge.size, kBorder); ++i) {
      edge.first[i] = i < left.size ? left.first[i] : right.first[i - left.size];
      edge.last[i] = i < right.size ? right.last[i] : left.last[i - right.size];
    }
    edge.text_hash = left.text_hash * right.text_base + right.text_hash;
    edge.text_base = left.text_base * right.text_base;
  }
  static_cast<Candidate&>(edge) = made;
  return edge;
}

// Table 1 of Zhang and Clark (2011). Models store the hashes, so the templates are part of the format.
template <class Visit>
void Edges::visit_features(const Edge& edge, Visit&& visit) const {
  const int category = edge.category, size = bucket(edge.leaves);
  const Word &head = *edge.head_word, &first = *edge.first[0], &last = *edge.last[0];
  Adder add{100, visit};
  add(category, size), add(category, head.word), add(category, size, head.word), add(category, head.tag);
  if (edge.size > 1) {
    add(category, first.word), add(category, last.word), add(category, first.tag, last.tag);
    add(category, first.tag, edge.first[1]->tag), add(category, edge.last[1]->tag, last.tag);
  }
  if (edge.leaves == leaf_count_) {
    add.number = 200;
    add(category, !edge.left || edge.right);
    if (!edge.left || edge.right) add(first.word), add(first.tag), add(last.word), add(last.tag);
  }
  if (!edge.left) return;
  add.number = 300;
  const uint64_t rule =
      learning::feature(category, edge.left->category, edge.right ? edge.right->category : kNone);
  add(rule), add(rule, head.word);
  if (!edge.right) return;
  const Edge &left = *edge.left, &right = *edge.right;
  const Word &other = *(edge.head ? left : right).head_word, &a = *left.last[0], &b = *right.first[0];
  add(rule, head.word, other.word), add(rule, head.tag, other.tag), add(rule, other.word);
  add(a.word, b.word), add(a.tag, b.tag), add(a.word, b.tag), add(a.tag, b.word);
  const auto trigram = [&](const Word& x, const Word& y, const Word& z) {
    add.number = 400;
    add(x.word, y.word, z.word), add(x.tag, y.tag, z.tag), add(x.category, y.category, z.category);
    add(x.tag, y.word, z.tag);
  };
  if (left.size > 1) trigram(*left.last[1], a, b);
  if (right.size > 1) trigram(a, b, *right.first[1]);
}

// The parts of g in section 4: the log probabilities of the n-grams that a join makes.
ByOrder Edges::ngram_scores(const Edge& edge) {
  ByOrder sums{};
  if (!edge.right || mixture_.empty()) return sums;
  const Edge &left = *edge.left, &right = *edge.right;
  for (int before = 1; before <= std::min(left.size, kBorder); ++before) {
    const int length = std::min(before + right.size, kBorder + 1);
    const auto at = [&](int i) -> const Word& {
      return i < before ? *left.last[before - 1 - i] : *right.first[i - before];
    };
    uint64_t key = before;
    for (int i = 0; i < length; ++i) key = hash_combine(key, at(i).form);
    const auto [known, is_new] = ngram_scores_.try_emplace(key);
    Mixture::State state{};
    for (int i = 0; is_new && i < length; ++i) {
      const float log10 = mixture_.advance(state, at(i).ids).mean - (model_.scaled ? at(i).unigram : 0);
      if (i >= before) known->second[i - 1] = log10;
    }
    for (size_t i = 0; i < sums.size(); ++i) sums[i] += known->second[i];
  }
  return sums;
}

float Edges::score(const Edge& edge) {
  const ByOrder ngrams = ngram_scores(edge);
  const float* lm_weights = model_.lm_weights ? model_.lm_weights->data() : &weights_[kLearnedLmWeights];
  float score = (edge.left ? edge.left->score : 0) + (edge.right ? edge.right->score : 0);
  for (size_t i = 0; i < ngrams.size(); ++i) score += lm_weights[i] * ngrams[i];
  visit_features(edge, [&](uint64_t feature) { score += weights_[weights_.slot(feature)]; });
  return score;
}

Candidate Edges::scored(Candidate made) {
  made.score = score(outline(made));
  made.priority = made.score * scale(made);
  return made;
}

void Edges::refresh(const Edge* edge) {
  Edge& own = *const_cast<Edge*>(edge);  // it lies in our arena
  own.score = score(own);
  own.priority = own.score * scale(own);
}

const Edge* Edges::build(const Candidate& made) {
  Edge edge = outline(made);
  edge.derivation_hash = derivation_hash(made);
  if (!made.left) edge.units = multisets_.of({&made.head, 1}, arena_);
  if (made.right) edge.units = multisets_.sum(made.left->units, made.right->units, arena_);
  return arena_.make(edge);
}

void Edges::describe(const Candidate& made, bool whole, float sign, Mistake& mistake) {
  add_features(outline(made), whole, sign * scale(made), mistake);
}

void Edges::add_features(const Edge& edge, bool whole, float value, Mistake& mistake) {
  visit_features(edge,
                 [&](uint64_t feature) { mistake.difference.push_back({weights_.slot(feature), value}); });
  const ByOrder ngrams = ngram_scores(edge);
  for (learning::Weights::Slot i = 0; i < ngrams.size(); ++i) {
    if (model_.lm_weights) {
      mistake.fixed += value * (*model_.lm_weights)[i] * ngrams[i];
    } else {
      mistake.difference.push_back({kLearnedLmWeights + i, value * ngrams[i]});
    }
  }
  for (const Edge* child : {edge.left, edge.right}) {
    if (child && whole) add_features(*child, whole, value, mistake);
    if (child && !whole) mistake.fixed += value * child->score;
  }
}

}  // namespace tartib::ordering::ccg
