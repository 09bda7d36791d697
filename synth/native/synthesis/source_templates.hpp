// Templates beyond the paper's, which look at the source for the choice of words and of their order.
// They follow the conventions of templates.hpp.
#pragma once

#include "synthesis/templates.hpp"

namespace tartib::synthesis {

template <class Fire>
void context_templates(const Option& option, const Source& source, Fire& fire) {
  const Token before = source[option.start - 1], after = source[option.end];
  const Token head = source[option.source_head], above = source[source.tree().heads[option.source_head]];
  const Symbol phrase = option.target_phrase;
  fire(100, phrase, option.source_phrase, before.word);
  fire(101, phrase, option.source_phrase, after.word);
  fire(102, phrase, before.tag);
  fire(103, phrase, after.tag);
  fire(104, phrase, above.word);
  fire(105, option.end - option.start, option.words.size());
  fire(106, source.roots(option.start, option.end));
  fire(107, option.source_phrase);

  for (const int position : option.dropped) {
    fire(110, source[position].word);
    fire(111, source[position].tag);
  }
  for (const TargetWord& word : option.words) {
    const Token e = word.token;
    const Token f = source[word.link];  // empty for an inserted word
    fire(120, e.word, f.word);
    fire(121, e.tag, f.tag);
    fire(122, e.tag, f.word);
    fire(123, e.word, before.word);
    fire(124, e.word, after.word);
    fire(125, e.tag, source.label(word.link));
    if (word.link == kUnlinked) fire(126, e.word, head.tag);
    // Any word of the sentence may call for a word or a form (Mauser et al. 2009).
    for (int position = 0; position < source.size(); ++position) {
      fire(130, e.word, source[position].word);
      fire(131, e.tag, source[position].word);
    }
  }
}

// How the source of what comes second in the target lies to that of what comes first.
inline int orientation(int first_start, int first_end, int second_start, int second_end) {
  return second_start == first_end ? 0 : second_end == first_start ? 1 : second_start > first_start ? 2 : 3;
}

// The order of two blocks by their border words (Xiong et al. 2006), and that of the two options that become
// neighbours (Cherry 2013).
template <class Fire>
void order_templates(const Join& join, const Source& source, Fire& fire) {
  const Hypothesis &left = join.left(), &right = join.right();
  const bool is_straight = left.start < right.start;
  const Hypothesis &a = is_straight ? left : right, &b = is_straight ? right : left;  // in source order
  const int o = orientation(left.start, left.end, right.start, right.end);
  const Token borders[] = {source[a.start], source[a.end - 1], source[b.start], source[b.end - 1]};
  for (int i = 0; i < 4; ++i) {
    fire(140, o, i, borders[i].word);
    fire(141, o, i, borders[i].tag);
  }
  fire(142, o, borders[1].tag, borders[2].tag);
  fire(143, o, borders[0].tag, borders[2].tag);
  fire(144, o, norm(a.covered), norm(b.covered));
  fire(145, o, source[a.start - 1].word);
  fire(146, o, source[b.end].word);
  const int a_head = a.head_option->source_head, b_head = b.head_option->source_head;
  fire(147, o, source.label(a_head), source.label(b_head));
  fire(148, o, join.head_side, a.head_word().tag, b.head_word().tag);
  fire(149, o, a.words[0].word);
  fire(150, o, b.words[0].word);

  const Option &before = *left.last, &after = *right.first;
  const int p = orientation(before.start, before.end, after.start, after.end);
  fire(160, p, before.source_phrase);
  fire(161, p, after.source_phrase);
  fire(162, p, left.words[left.size() - 1].word);
  fire(163, p, right.words[0].word);
  fire(164, p, source[before.end - 1].tag, source[after.start].tag);
}

// How the sentence begins, given how its source begins and ends.
template <class Fire>
void opening_templates(const Hypothesis& sentence, const Source& source, Fire& fire) {
  const Token first = sentence.words[0], second = sentence.at(1);
  const int size = source.size();
  for (const int position : {0, std::max(size - 2, 0), size - 1}) {
    fire(170, position == 0, source[position].word, first.word);
    fire(171, position == 0, source[position].word, first.tag, second.tag);
  }
  fire(172, sentence.first->start == 0, sentence.first->source_phrase);
  fire(173, sentence.last->end == size, sentence.last->source_phrase);
  fire(174, std::min(size, 12), std::clamp(sentence.size() - size, -4, 4));
}

}  // namespace tartib::synthesis
