"""Brackets, which are kept, with the translation of what they hold between them (Koehn and Haddow 2009).

A small corpus has so few that its tables would turn them into words.
"""

from collections.abc import Container, Iterable, Iterator, Sequence

from moses_ext.raw_text.lines import Sentence
from moses_ext.text import escape

_OPENING = {escape(closing): escape(opening) for opening, closing in ("()", "[]", "{}")}
_BRACKETS = {*_OPENING, *_OPENING.values()}


def bracket_pairs(words: Iterable[str]) -> Iterator[tuple[int, int]]:
    """The positions of each opening bracket and its partner. `words` are in the model's spelling."""
    opened: list[tuple[str, int]] = []
    for position, word in enumerate(words):
        if word in _OPENING.values():
            opened.append((word, position))
        elif opened and opened[-1][0] == _OPENING.get(word):
            yield opened.pop()[1], position


def stray_brackets(source: Sequence[str], target: Sequence[str], kept: Container[int]) -> set[int]:
    """The positions of the brackets that the tables put into `target` with no partner.

    A table learns them where its target text adds glosses. The `kept` words are copies or terms, which pair
    only with one another. Nothing is stray if the `source` too has a bracket with no partner.
    """
    if 2 * len(list(bracket_pairs(source))) < sum(word in _BRACKETS for word in source):
        return set()
    stray: set[int] = set()
    levels: list[list[int]] = [[]]  # for each kept bracket that is open, those opened inside it
    for position, word in enumerate(target):
        if word not in _BRACKETS:
            continue
        if position in kept:
            if word not in _OPENING:
                levels.append([])
            elif len(levels) > 1:
                stray.update(levels.pop())
        elif word not in _OPENING:
            levels[-1].append(position)
        elif levels[-1] and target[levels[-1][-1]] == _OPENING[word]:
            levels[-1].pop()
        else:
            stray.add(position)
    return stray.union(*levels)


def add_bracket_zones(sentences: Sequence[Sentence]) -> None:
    """The user's own walls and zones might cross them, so a sentence with those gets none."""
    for sentence in sentences:
        if sentence.walls or sentence.zones:
            continue
        free = list(sentence.words)
        for slot in sentence.slots:
            if slot.choices or len(slot.words) > 1:
                free[slot.words.start : slot.words.stop] = [""] * len(slot.words)
        for opening, closing in bracket_pairs(free):
            sentence.zones.append((opening, closing + 1))
            sentence.walls += [opening + 1, closing]
