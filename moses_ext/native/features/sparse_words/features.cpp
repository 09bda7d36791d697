#include "features/sparse_words/features.hpp"

#include <vector>

namespace tartib::features::sparse_words {

void PhraseLength::score_phrase(const PhrasePair& pair, Scores& scores) {
  const std::string from = std::to_string(pair.source.size()), to = std::to_string(pair.target.size());
  scores.add_sparse(name_, {"s", from});
  scores.add_sparse(name_, {"t", to});
  scores.add_sparse(name_, {from, ",", to});
}

void UnlinkedWords::score_phrase(const PhrasePair& pair, Scores& scores) {
  const std::vector<WordLink> links = pair.links();
  if (links.empty() && pair.source.size() == 1 && pair.target.size() == 1) return;  // taken to be linked
  std::vector<bool> is_linked(in_target_ ? pair.target.size() : pair.source.size());
  for (const WordLink& link : links) is_linked[in_target_ ? link.target : link.source] = true;
  for (size_t i = 0; i < is_linked.size(); ++i) {
    if (is_linked[i]) continue;
    const std::string_view word =
        in_target_ ? pair.target.word(i, words_.factor) : std::string_view(pair.source[i][words_.factor]);
    scores.add_sparse(name_, {words_.or_other(word)});
  }
}

void WordTranslation::score_in_sentence(const PhrasePair& pair, Range range, const Option&, Scores& scores) {
  for (const WordLink& link : pair.links()) {
    std::string_view from = pair.source[link.source][templates_.source.factor];
    std::string_view to = pair.target.word(link.target, templates_.target.factor);
    if (is_ignored(from) || is_ignored(to)) continue;
    from = templates_.source.or_other(from);
    to = templates_.target.or_other(to);
    if (templates_.simple) scores.add_sparse(name_, {from, "~", to});
    if (templates_.source_context) add_triggers(range.start + link.source, from, to, scores);
  }
}

void WordTranslation::add_triggers(int position, std::string_view from, std::string_view to,
                                   Scores& scores) const {
  if (position == 0) scores.add_sparse(name_, {"<s>,", from, "~", to});
  for (int i = 0; i < source().length(); ++i) {
    const std::string_view trigger = source().words[i][templates_.source.factor];
    if (i == position || is_ignored(trigger) || !templates_.source.has(trigger)) continue;
    scores.add_sparse(name_, {i < position ? trigger : from, ",", i < position ? from : trigger, "~", to});
  }
}

// Moses goes by the first byte alone, so this also takes in whatever shares one with these characters.
bool WordTranslation::is_ignored(std::string_view word) const {
  constexpr std::string_view kPunctuation = "\"'!?¿·()#_,.:;•&@‑/\\0123456789~=";
  return templates_.ignores_punctuation && !word.empty() && kPunctuation.find(word[0]) != kPunctuation.npos;
}

}  // namespace tartib::features::sparse_words
