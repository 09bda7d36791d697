"""Translation options for a word that the phrase table lacks."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from moses_ext.unknown_words.lexicon import is_foreign
from moses_ext.unknown_words.spelling import Speller
from moses_ext.unknown_words.transliteration import Transliterator

_RESPELLINGS, _SPLITS, _TRANSLATIONS = 4, 3, 4
_MOST_PARTS = 3
_KNOWN_SPELLINGS, _NEW_SPELLINGS = 6, 2


class Entry(NamedTuple):
    """A line of the phrase table, less its source."""

    target: str
    scores: Sequence[float]


class Guess(NamedTuple):
    target: str
    scores: Sequence[float]
    """For the phrase table's feature. Empty if it is not from the table."""
    values: Sequence[float]
    """For the feature that made it."""
    source: str = ""
    """The word whose reordering scores it has."""


# The best translations of a source phrase, at most so many.
LookUp = Callable[[str, int], list[Entry]]


def summed_scores(entries: Iterable[Entry]) -> list[float]:
    """Of those that have scores."""
    return list(map(sum, zip(*(entry.scores for entry in entries if entry.scores), strict=True)))


def spelling_guesses(word: str, speller: Speller, look_up: LookUp) -> Iterator[Guess]:
    """The translations of other spellings, and of the parts of words that were run together.

    The values are: whether it is respelled, the log of the edit's reliability, the number of cuts, whether
    the parts change places, and minus the sum of 1 / length over the known words, since short ones are often
    found by chance.
    """
    if not is_foreign(word, speller.script):
        return

    def translations(source: str, most: int) -> list[Entry]:
        return look_up(source, most) if is_foreign(source, speller.script) else [Entry(source, ())]

    respellings = speller.respellings(word)
    known = [other for other in respellings if translations(other, 1)]
    for other in sorted(known, key=lambda other: (-respellings[other], other))[:_RESPELLINGS]:
        values = 1, math.log(respellings[other]), 0, 0, -1 / min(len(word), len(other))
        yield from (Guess(*entry, values, other) for entry in translations(other, _TRANSLATIONS))

    for parts in _splits(word, speller.script, lambda part: bool(translations(part, 1))):
        cuts, chance = len(parts) - 1, -sum(1 / len(part) for part in parts)
        for entry in look_up(" ".join(parts), _TRANSLATIONS):
            yield Guess(*entry, (0, 0, cuts, 0, chance))
        for entries in product(*(translations(part, _TRANSLATIONS - cuts) for part in parts)):
            for swapped in range(1 + (cuts == 1)):
                target = " ".join(entry.target for entry in (entries[::-1] if swapped else entries))
                yield Guess(target, summed_scores(entries), (0, 0, cuts, swapped, chance))


def _splits(word: str, script: str, is_known: Callable[[str], bool]) -> list[list[str]]:
    """The most even ways to cut the word into the fewest known parts. Numbers and Latin words stay whole."""
    cuts = [i for i in range(1, len(word)) if is_foreign(word[i - 1 : i + 1], script)]
    begun: list[tuple[list[str], int]] = [([], 0)]
    for _ in range(_MOST_PARTS - 1):
        begun = [
            ([*parts, word[start:cut]], cut)
            for parts, start in begun
            for cut in cuts
            if cut > start and is_known(word[start:cut])
        ]
        if splits := [[*parts, word[start:]] for parts, start in begun if is_known(word[start:])]:
            return sorted(splits, key=lambda parts: sum(1 / len(part) for part in parts))[:_SPLITS]
    return []


def transliteration_guesses(
    word: str, transliterator: Transliterator, is_word: Callable[[str], bool]
) -> Iterator[Guess]:
    """The likeliest spellings that are words of the target language, and a few that are not.

    The values are 1, the log probability of the spelling, and whether it is such a word.
    """
    room = {True: _KNOWN_SPELLINGS, False: _NEW_SPELLINGS}
    for spelling, log_probability in transliterator.spellings(word):
        if room[known := is_word(spelling)]:
            room[known] -= 1
            yield Guess(spelling, (), (1, log_probability, known))
