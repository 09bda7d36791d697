// The features of transition-based ordering. Models store their hashes, so they are part of the format.
#pragma once

#include <algorithm>

#include "ordering/adder.hpp"
#include "ordering/given_arcs.hpp"

namespace tartib::ordering::transition {

// Unless they are `extended`, they are the paper's alone. If they are, a bag with given arcs is another task
// than one without, and has weights of its own.
class Templates {
 public:
  static constexpr size_t kContexts = 13;
  using Contexts = std::array<uint64_t, kContexts>;

  // The sentence is made of the first `size` tokens.
  Templates(const Bag& bag, int size, const GivenArcs& arcs, bool extended, bool foreign)
      : bag_(bag),
        size_(size),
        arcs_(arcs),
        extended_(extended),
        task_(extended && !arcs.empty()),
        lm_task_(foreign ? 2 : task_) {
    hashes_.push_back({});
    for (const Token& token : bag) {
      hashes_.push_back({hash_bytes(token.word), hash_bytes(token.ending), hash_bytes(token.label), 0});
      question_ |= token.word == "?" && &token < bag.data() + size;
    }
    for (size_t token = 0; token < bag.size(); ++token) {
      if (bag[token].head >= 0) hashes_[bag[token].head + 1].frame += hashes_[token + 1].label;
    }
  }

  bool is_extended() const { return extended_; }

  // Table 1 of Liu and Zhang (2015), for one of S0 and S1. Each has a weight for each place and move.
  template <class Visit>
  void of_item(const Item& item, Visit&& visit) const {
    Adder add{start(1, task_), visit};
    const uint64_t w = word(item.head), p = item.head.tag;
    add(w), add(p);
    for (const Word* side : {item.left, item.right}) {
      const uint64_t cw = word(side[0]), cp = side[0].tag, c2w = word(side[1]), c2p = side[1].tag;
      add(cw), add(cp), add(c2w), add(c2p);
      add(w, cw), add(w, cp), add(p, cw), add(p, cp);
      add(w, p, cw), add(w, cw, cp), add(w, p, cp), add(p, cw, cp);
      add(cw, c2w), add(p, cp, c2p);
    }
    if (extended_) add(p, bucket(item.lefts), bucket(item.rights)), add(p, bucket(item.size));
  }

  // The rest of Table 1, and what lies across a new arc. Each has a weight for each move.
  template <class Visit>
  void of_configuration(const Configuration& state, Visit&& visit) const {
    Adder add{start(2, task_), visit};
    const auto [s0, s1, s2] = top_three(state.top);
    const uint64_t w0 = word(s0.head), p0 = s0.head.tag, w1 = word(s1.head), p1 = s1.head.tag;
    add(w0, w1), add(w0, p1), add(p0, w1), add(p0, p1);
    const Word a = state.last[0], b = state.last[1];
    add(word(a)), add(a.tag), add(word(b), word(a)), add(b.tag, a.tag);
    if (!extended_) return;
    add(p0, p1, s2.head.tag), add(p0, p1, bucket(s0.size)), add(p0, p1, bucket(remaining(state)));
    for (const Word child : {s0.left[0], s0.right[0], s1.left[0], s1.right[0]}) add(p0, p1, child.tag);
    add(p0, w1, word(s0.left[0])), add(p0, p1, word(s0.left[0])), add(p0, p1, word(s1.right[0]));
  }

  // Each is joined with the word to be shifted, and with its tag. The first five give the paper's n-grams.
  size_t context_count() const { return extended_ ? kContexts : 5; }
  Contexts contexts(const Configuration& state) const {
    const auto [s0, s1, s2] = top_three(state.top);
    const Word a = state.last[0], b = state.last[1];
    const uint64_t p0 = s0.head.tag, p1 = s1.head.tag;
    Contexts found;
    auto next = found.begin();
    const auto visit = [&](uint64_t context) { *next++ = context; };
    Adder add{start(3, task_), visit};
    add(), add(word(a)), add(a.tag), add(word(b), word(a)), add(b.tag, a.tag);
    add(word(s0.head), s0.rights > 0), add(p0, p1), add(p0, s0.left[0].tag, s0.right[0].tag);
    add(p0, word(s1.head)), add(p0, p1, s2.head.tag), add(ending(a));
    add(bucket(remaining(state)), std::min(state.shifted, 2));
    add(state.shifted < 2 ? state.first.tag : -1, std::min(state.shifted, 2), question_);
    return found;
  }
  template <class Visit>
  void of_shift(uint64_t context, Word next, Visit&& visit) const {
    Adder add{context, visit};
    add(word(next)), add(next.tag);
  }

  // Table 6: a probability in bins of four widths. Ours also say by how much the context has raised it.
  template <class Visit>
  void of_probability(float log10, float unigram, Word next, Visit&& visit) const {
    constexpr float kLowest = -12.5f;
    Adder add{start(4, lm_task_), visit};
    for (const int bins : {20, 10, 5, 2})
      add(log10 < kLowest ? bins : static_cast<int>(log10 / kLowest * bins));
    if (!extended_) return;
    const auto gain = [&](float width) { return static_cast<int>(std::floor((log10 - unigram) / width)); };
    add(gain(0.25f)), add(gain(1), next.tag), add(gain(1), static_cast<int>(unigram));
  }
  // The first slot of the real-valued features: the mixture's gain over its unigram, then that of each model.
  learning::Weights::Slot dense() const { return (1 + Mixture::kMostModels) * lm_task_; }

  // Look-ahead (Puduppully et al. 2016): visits each pair in a given family whose order is settled by
  // shifting `token`. A member is a dependent with all below it, or the head alone. The first of the pair
  // comes first.
  template <class Visit>
  void for_each_precedence(const Configuration& state, int token, Visit&& visit) const {
    const auto before_the_rest = [&](int member, int head) {
      if (member != head && !state.used.covers(head)) visit(member, head, head);
      for (const int other : arcs_.dependents(head)) {
        if (other != member && !arcs_.is_begun(other, state.used)) visit(member, other, head);
      }
    };
    before_the_rest(token, token);
    for (; bag_[token].head >= 0 && !arcs_.is_begun(token, state.used); token = bag_[token].head) {
      before_the_rest(token, bag_[token].head);
    }
  }
  template <class Visit>
  void of_precedence(int first, int second, int head, Visit&& visit) const {
    Adder add{start(5, task_), visit};
    const auto describe = [&](int token) {
      const Hashes& own = hashes_[token + 1];
      const bool is_head = token == head;
      return std::array<uint64_t, 5>{is_head ? 1 : own.label, own.word, uint64_t(bag_[token].tags[0]),
                                     is_head ? 0u : bucket(arcs_.size(token)), own.frame};
    };
    const auto [al, aw, ap, as, af] = describe(first);
    const auto [bl, bw, bp, bs, bf] = describe(second);
    const Hashes& parent = hashes_[head + 1];
    const uint64_t hp = bag_[head].tags[0];
    add(al, bl), add(al, bl, hp), add(al, bl, parent.word), add(al, bl, parent.label),
        add(al, bl, parent.frame);
    add(al, bl, ap, bp), add(al, bl, aw), add(al, bl, bw), add(al, bl, aw, bw), add(al, bl, as, bs);
    add(al, bl, aw, parent.label), add(al, bl, bw, parent.label), add(al, bl, af), add(al, bl, bf);
    add(al, bl, ap, hp), add(al, bl, bp, hp), add(al, bl, marker(first)), add(al, bl, marker(second));
    add(al, bl, question_, parent.label, ap, bp), add(ap, bp, hp, al == 1, bl == 1);
  }

 private:
  struct Hashes {
    uint64_t word, ending, label;
    uint64_t frame;  // the labels of its given dependents
  };

  static uint64_t start(int group, int task) { return 1000 * (3 * group + task); }
  uint64_t word(Word at) const { return hashes_[at.token + 1].word; }
  uint64_t ending(Word at) const { return hashes_[at.token + 1].ending; }
  int remaining(const Configuration& state) const { return size_ - state.shifted; }
  // Its first dependent, by label, that has none itself. In UD that is most often a preposition or
  // conjunction.
  uint64_t marker(int token) const {
    int best = kNone;
    for (const int dependent : arcs_.dependents(token)) {
      if (arcs_.size(dependent) == 1 && (best == kNone || bag_[dependent].label < bag_[best].label))
        best = dependent;
    }
    return hashes_[best + 1].word;
  }

  const Bag& bag_;
  int size_;
  const GivenArcs& arcs_;
  bool extended_;
  int task_, lm_task_;
  bool question_ = false;
  std::vector<Hashes> hashes_;  // for kNone, then for each token
};

}  // namespace tartib::ordering::transition
