"""The endings of a language's words and the parts of its compounds, learned from the lexicon.

The links between parts are changes of ending too: *arbeits* stands for *arbeit*, and *schul* for *schule*.
All is in lower case.
"""

import json
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import NamedTuple

from moses_ext.text import StrPath, TextFile, write_atomically
from moses_ext.text.records import read_record
from moses_ext.unknown_words.lexicon import MOST_TRIALS, STEM, Lexicon

FORMAT_VERSION = 1

SHORTEST_PART = 3
_LEAST_PROBABILITY = 0.15  # of a translation that counts as a word's meaning
_PRIOR_FAILURES = 2
_LEAST_CHANGES, _LEAST_RELIABILITY = 4, 0.2
_LEAST_COMPOUNDS, _LEAST_SHARE = 2, 0.25
_MOST_PARTS = 5_000  # of each kind, so that the file loads at once


class _Reach(NamedTuple):
    longest_ending: int
    shortest_stem: int

    def cuts(self, word: str) -> Iterator[tuple[str, str]]:
        """Each stem that the word may have, with its ending."""
        for cut in range(max(self.shortest_stem, len(word) - self.longest_ending), len(word) + 1):
            yield word[:cut], word[cut:]


_ENDING, _LINK = _Reach(3, 4), _Reach(2, SHORTEST_PART)

_Shares = dict[str, dict[str, float]]
_Meanings = dict[str, set[str]]
_Trial = tuple[str, str, bool]  # an old ending, a new one, and whether the change kept the translation


@dataclass(frozen=True)
class Morphology:
    endings: _Shares
    """By the old ending and then the new, the share of cases in which that change keeps the translation."""
    links: _Shares
    """The same for a part of a compound that is not the last."""
    modifiers: _Shares
    """By the first part of known compounds and then a target word, the share of them that have that word."""
    heads: _Shares
    """The same by their last part."""

    def __post_init__(self) -> None:
        for table in (self.endings, self.links, self.modifiers, self.heads):
            if not all(0 < share <= 1 for shares in table.values() for share in shares.values()):
                raise ValueError
        for targets in (*self.modifiers.values(), *self.heads.values()):
            if not targets or not all(map(is_spelled_out, targets)):
                raise ValueError

    def forms(self, word: str) -> dict[str, float]:
        """The word with other endings, each with the reliability of the change."""
        return _changed(word, self.endings, _ENDING)

    def unlinked(self, part: str) -> dict[str, float]:
        """The same for a part that another follows."""
        return _changed(part, self.links, _LINK)

    def save(self, path: StrPath) -> None:
        content = {"format_version": FORMAT_VERSION, **asdict(self)}
        with write_atomically(path) as stream:
            stream.write(json.dumps(content, ensure_ascii=False, sort_keys=True).encode() + b"\n")

    @classmethod
    def load(cls, file: TextFile) -> "Morphology":
        return read_record(file, cls, "copy the model again, or train it again", FORMAT_VERSION)


def is_spelled_out(word: str) -> bool:
    """Whether it has only letters, with their marks, and single hyphens between them."""
    return all(
        piece and all(unicodedata.category(character)[0] in "LM" for character in piece)
        for piece in word.split("-")
    )


def _changed(word: str, changes: _Shares, reach: _Reach) -> dict[str, float]:
    return {
        stem + new: reliability
        for stem, old in reach.cuts(word)
        for new, reliability in changes.get(old, {}).items()
    }


def learn_morphology(lexicon: Lexicon) -> Morphology:
    meanings: _Meanings = {}
    for word, targets in sorted(lexicon.translations.items()):
        if is_spelled_out(word):
            likely = (target for target, probability in targets.items() if probability >= _LEAST_PROBABILITY)
            meanings.setdefault(word.lower(), set()).update(filter(is_spelled_out, likely))

    sample = list(meanings)[:: 1 + len(meanings) // MOST_TRIALS]
    whole_words = ((word, word) for word in sample)
    unknown_modifiers = (
        (modifier, word)
        for word in sample
        for modifier, head in _halves(word)
        if len(head) > SHORTEST_PART and head in meanings and modifier not in meanings
    )
    halves = [
        (word, *pair) for word in meanings for pair in _halves(word) if not meanings.keys().isdisjoint(pair)
    ]
    return Morphology(
        endings=_reliable(_trials(whole_words, meanings, _ENDING)),
        links=_reliable(_trials(unknown_modifiers, meanings, _LINK)),
        modifiers=_part_meanings(halves, meanings),
        heads=_part_meanings(((word, head, modifier) for word, modifier, head in halves), meanings),
    )


def _halves(word: str) -> Iterator[tuple[str, str]]:
    """Each way to cut it in two. A word with hyphens is cut only at those."""
    for cut in range(SHORTEST_PART, len(word) - SHORTEST_PART + 1):
        if "-" not in word:
            yield word[:cut], word[cut:]
        elif word[cut] == "-":
            yield word[:cut], word[cut + 1 :]


def _stems(targets: Iterable[str]) -> set[str]:
    return {target[:STEM] for target in targets}


def _trials(parts: Iterable[tuple[str, str]], meanings: _Meanings, reach: _Reach) -> Iterator[_Trial]:
    """Every change that turns a part into a known word. Each of `parts` comes with the word that it is of."""
    endings = defaultdict(list)
    for word in meanings:
        for stem, ending in reach.cuts(word):
            endings[stem].append(ending)
    for part, word in parts:
        meant = _stems(meanings[word])
        for stem, old in reach.cuts(part):
            for new in endings.get(stem, ()):
                if old[:1] != new[:1]:  # or else it is a shorter change of a longer stem
                    yield old, new, not meant.isdisjoint(_stems(meanings[stem + new]))


def _reliable(trials: Iterable[_Trial]) -> _Shares:
    counts = Counter(trials)
    changes: _Shares = {}
    for (old, new, is_kept), count in counts.items():
        if is_kept and count >= _LEAST_CHANGES:
            reliability = round(count / (count + counts[old, new, False] + _PRIOR_FAILURES), 4)
            if reliability >= _LEAST_RELIABILITY:
                changes.setdefault(old, {})[new] = reliability
    return changes


def _part_meanings(halves: Iterable[tuple[str, str, str]], meanings: _Meanings) -> _Shares:
    """From words, each with a part and the rest. The part gets the translations that the rest lacks."""
    compounds: Counter[str] = Counter()
    left_over: dict[str, Counter[str]] = defaultdict(Counter)
    for word, part, rest in halves:
        if rest in meanings:
            explained = _stems(meanings[rest])
            compounds[part] += 1
            left_over[part].update(target for target in meanings[word] if target[:STEM] not in explained)

    parts: _Shares = {}
    for part, total in compounds.most_common():
        least = max(_LEAST_COMPOUNDS, _LEAST_SHARE * (total + 1))
        shares = {target: round(n / (total + 1), 4) for target, n in left_over[part].items() if n >= least}
        if shares and len(parts) < _MOST_PARTS:
            parts[part] = shares
    return parts
