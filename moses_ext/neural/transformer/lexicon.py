"""A lexicon inside the Transformer's input: each rare word is followed by a translation (Dinu et al. 2019).

A network learns a word only from many examples, where a table needs one. With these hints it has only to
learn when to copy them, and where to.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from moses_ext.neural.examples import LinkedPair
from moses_ext.neural.subwords import Subwords

_LONGEST_HINT = 2  # words. More are seldom all one word's translation.

Hints = Mapping[int, Sequence[str]]  # target words, by the position of the source word


class Input(NamedTuple):
    pieces: list[int]  # those of hints are numbered on from the source's
    words: list[int]  # for each piece, the position of its source word


def linked_words(target: Sequence[str], links: Iterable[Sequence[int]]) -> Hints:
    """The hints that a translation gives through its links."""
    hints = defaultdict(list)
    for i, j in sorted(map(tuple, links)):
        hints[i].append(target[j])
    return {i: words for i, words in hints.items() if len(words) <= _LONGEST_HINT}


def learn_lexicon(pairs: Iterable[LinkedPair], source: Subwords) -> dict[str, str]:
    """The commonest translation of each rare word, by its normal form."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for pair in pairs:
        for i, words in linked_words(pair.target, pair.links.tolist()).items():
            if _is_rare(pair.source[i], source):
                counts[source.normal_form(pair.source[i])][" ".join(words)] += 1
    return {word: translations.most_common(1)[0][0] for word, translations in counts.items()}


def look_up(words: Sequence[str], lexicon: Mapping[str, str], source: Subwords) -> Hints:
    forms = enumerate(map(source.normal_form, words))
    return {i: lexicon[form].split(" ") for i, form in forms if form in lexicon}


def with_hints(words: Sequence[str], hints: Hints, source: Subwords, target: Subwords) -> Input:
    result = Input([], [])
    for position, word in enumerate(words):
        pieces = list(source.of_word(word))
        if _is_rare(word, source):
            pieces += [len(source) + piece for piece in target.encode(hints.get(position, ()))]
        result.pieces.extend(pieces)
        result.words.extend([position] * len(pieces))
    return result


def _is_rare(word: str, source: Subwords) -> bool:
    """Common words are those that have a piece to themselves."""
    return len(source.of_word(word)) > 1
