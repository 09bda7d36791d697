// The feature templates of Zhang (2013), table 1, and of Zhang et al. (2014), tables 1 and 2.
//
// h and m are the head and the modifier of the new arc. Each function calls fire(template, values...).
// The numbers of the templates are part of the stored weights: never change or reuse one.
#pragma once

#include "synthesis/hypothesis.hpp"

namespace tartib::synthesis {

// The papers' NORM: 1 to 5 as they are, then up to 10, 20, 40, and beyond.
inline int norm(int n) { return n <= 5 ? n : n <= 10 ? 6 : n <= 20 ? 7 : n <= 40 ? 8 : 9; }

template <class Fire>
void size_templates(Token h, int size, Fire& fire) {
  fire(1, h.word, h.tag, norm(size));
  fire(2, h.word, norm(size));
  fire(3, h.tag, norm(size));
}

template <class Fire>
void arc_templates(const Join& join, Fire& fire) {
  const Hypothesis &left = join.left(), &right = join.right(), &modifier = join.modifier();
  const Token h = join.head().head_word(), m = modifier.head_word();
  const Side dir = opposite(join.head_side);
  size_templates(h, left.size() + right.size(), fire);

  const int distance = norm(left.size() - left.head + right.head);
  for (const int how : {int{dir}, 1 + distance}) {
    fire(10, h.word, h.tag, how);
    fire(11, h.word, how);
    fire(12, h.tag, how);
    fire(13, m.word, m.tag, how);
    fire(14, m.word, how);
    fire(15, m.tag, how);
    fire(16, h.word, h.tag, m.word, m.tag, how);
    fire(17, h.word, h.tag, m.tag, how);
    fire(18, h.tag, m.word, m.tag, how);
    fire(19, h.tag, m.tag, how);
  }

  // The words between the two
  for (int b = left.head + 1; b < left.size(); ++b) fire(20, h.tag, m.tag, dir, left.words[b].tag);
  for (int b = 0; b < right.head; ++b) fire(20, h.tag, m.tag, dir, right.words[b].tag);
  const Token after_left = left.head + 1 < left.size() ? left.words[left.head + 1] : right.words[0];
  const Token before_right = right.head > 0 ? right.words[right.head - 1] : left.words[left.size() - 1];
  fire(21, h.tag, m.tag, dir, after_left.tag, before_right.tag);

  // Grandchildren
  for (const Side side : {kLeft, kRight}) {
    fire(22, h.word, m.tag, dir, side, modifier.dependents[side].outermost.tag);
    fire(23, h.tag, m.tag, dir, side, modifier.dependents[side].outermost.tag);
  }

  // Siblings
  const Dependents& siblings = join.head().dependents[dir];
  const Token s = siblings.outermost;
  fire(30, h.tag, m.tag, dir, s.tag);
  fire(31, h.tag, s.tag, dir);
  fire(32, m.tag, s.tag, dir);
  fire(33, h.word, s.word, dir);
  fire(34, m.word, s.word, dir);
  fire(35, h.tag, s.word, dir);
  fire(36, m.tag, s.word, dir);
  fire(37, h.word, s.tag, dir);
  fire(38, m.word, s.tag, dir);
  fire(39, h.word, m.tag, dir, s.tag, siblings.inner_tag);
  fire(40, h.tag, m.tag, dir, s.tag, siblings.inner_tag);
}

// For a head that can take no more dependents.
template <class Fire>
void completion_templates(const Hypothesis& hypothesis, Fire& fire) {
  const Token h = hypothesis.head_word();
  for (const Side side : {kLeft, kRight}) {
    const Dependents& dependents = hypothesis.dependents[side];
    const Token x = dependents.outermost;
    fire(50, h.word, h.tag, side, x.word, x.tag);
    fire(51, h.word, h.tag, side, x.tag);
    fire(52, h.tag, side, x.word, x.tag);
    fire(53, h.tag, side, x.tag);
    fire(54, h.word, h.tag, side, dependents.count);
    fire(55, h.tag, side, dependents.count);
  }
  const int left = hypothesis.dependents[kLeft].count, right = hypothesis.dependents[kRight].count;
  fire(56, h.word, h.tag, left, right);
  fire(57, h.tag, left, right);
}

// The bigram and the trigrams across the border between the parts.
template <class Fire>
void border_templates(const Join& join, Fire& fire) {
  const Hypothesis &left = join.left(), &right = join.right();
  const Token a = left.words[left.size() - 1], b = right.words[0];
  fire(60, a.word, b.word);
  fire(61, a.tag, b.tag);
  fire(62, a.word, b.tag);
  fire(63, a.tag, b.word);
  const auto trigram = [&](Token x, Token y, Token z) {
    fire(64, x.word, y.word, z.word);
    fire(65, x.tag, y.tag, z.tag);
    fire(66, x.tag, y.word, z.tag);
  };
  if (left.size() > 1) trigram(left.words[left.size() - 2], a, b);
  if (right.size() > 1) trigram(a, b, right.words[1]);
}

template <class Fire>
void sentence_templates(const Hypothesis& sentence, Fire& fire) {
  for (const Side side : {kLeft, kRight}) {
    const auto from_end = [&](int i) { return sentence.at(side == kLeft ? i : sentence.size() - 1 - i); };
    const Token a = from_end(0), b = from_end(1), c = from_end(2);
    fire(70, side, a.word);
    fire(71, side, a.word, b.word);
    fire(72, side, a.tag);
    fire(73, side, a.tag, b.tag);
    fire(74, side, a.tag, b.tag, c.tag);
  }
}

template <class Fire>
void phrase_pair_template(const Option& option, Fire& fire) {
  fire(80, option.source_phrase, option.target_phrase);
}

// The arc beside the path between the source words that its ends stand for.
template <class Fire>
void bilingual_templates(const Join& join, const Source& source, Fire& fire) {
  constexpr int kLongestSpelledPath = 3;
  const int source_head = join.head().head_option->source_head;
  const int source_modifier = join.modifier().head_option->source_head;
  const Token th = join.head().head_word(), tm = join.modifier().head_word();
  const Token sh = source[source_head], sm = source[source_modifier];
  const auto with_path = [&](int kind, Symbol description) {
    const uint64_t path = learning::feature(kind, join.head_side, description);
    fire(90, th.tag, tm.tag, path);
    fire(91, th.word, tm.tag, path);
    fire(92, th.tag, tm.word, path);
    fire(93, th.word, tm.word, path);
    fire(94, sh.word, sm.word, path);
    fire(95, sh.word, th.word, path);
    fire(96, sm.word, tm.word, path);
  };
  const Path& path = source.path(source_head, source_modifier);
  with_path(0, norm(path.length));
  if (path.length > kLongestSpelledPath) return;
  with_path(1, path.labels);
  with_path(2, path.labels_and_tags);
}

}  // namespace tartib::synthesis
