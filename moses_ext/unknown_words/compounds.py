"""Translation options for an unknown word in the target's own script: another form of it, or its parts.

Compounds are split into known words as by Koehn and Knight (2003), but the decoder chooses among the splits.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from moses_ext.unknown_words.guessing import Entry, Guess, LookUp, summed_scores
from moses_ext.unknown_words.morphology import SHORTEST_PART, Morphology, is_spelled_out

_FORMS, _SPLITS, _TRANSLATIONS = 4, 4, 5
_MOST_PARTS = 4
# Short words are found by chance, above all in names. These are the lengths from which we trust:
_SAFE_WORD = 7  # a word with another ending
_SAFE_PART = 4  # a part that no known compound has
_SAFE_PAIR = 5  # two such parts side by side


class _Part(NamedTuple):
    text: str
    reliability: float = 1
    """Of the change of ending that gave `text`."""
    learned: Mapping[str, float] | None = None
    """Its translations in known compounds, if those are used in place of the table's."""
    is_copied: bool = False


_Split = tuple[_Part, ...]


def morphology_guesses(
    word: str, morphology: Morphology, look_up: LookUp, is_word: Callable[[str], bool]
) -> Iterator[Guess]:
    """There are none for what may be a name or a code, such as a word that the target language has too.

    The values are: the log reliability of the changed endings, the number of cuts, minus the sum of
    1 / length over the parts, the number of parts that are translated as in known compounds, the log share
    of those translations, and the number of copied parts.
    """
    bare = word.removesuffix("-")  # as in "obst- und gemüsehändler"
    has_inner_capital = any(map(str.isupper, bare.rpartition("-")[2][1:]))
    if has_inner_capital or not is_spelled_out(bare) or is_word(word):
        return

    def words_for(source: str, most: int) -> list[Entry]:
        """A rare word may have been aligned to a full stop, which is no guess."""
        return [entry for entry in look_up(source, most) if entry.target[:1].isalnum()]

    splitter = _Splitter(morphology, words_for, bare)
    for split in splitter.whole() + splitter.splits():
        yield from _translations(split, words_for)


def _translations(split: _Split, look_up: LookUp) -> Iterator[Guess]:
    cuts, head = len(split) - 1, split[-1].text
    reliability = sum(math.log(part.reliability) for part in split)
    chance = -sum(1 / len(part.text) for part in split)
    learned, copied = sum(bool(part.learned) for part in split), sum(part.is_copied for part in split)

    def choices(part: _Part) -> list[tuple[Entry, float]]:
        if part.is_copied:
            return [(Entry(part.text, ()), 0)]
        if part.learned:
            return [(Entry(target, ()), math.log(share)) for target, share in sorted(part.learned.items())]
        return [(entry, 0) for entry in look_up(part.text, _TRANSLATIONS - cuts)]

    if cuts and not learned and not copied:
        for entry in look_up(" ".join(part.text for part in split), _TRANSLATIONS):
            yield Guess(*entry, (reliability, cuts, chance, 0, 0, 0), head)
    for chosen in product(*map(choices, split)):
        entries, log_shares = zip(*chosen, strict=True)
        values = reliability, cuts, chance, learned, sum(log_shares), copied
        yield Guess(" ".join(entry.target for entry in entries), summed_scores(entries), values, head)


def _kind(split: _Split) -> tuple[int, int]:
    return sum(part.is_copied for part in split), len(split)


def _rank(split: _Split) -> tuple[tuple[int, int], float]:
    """The best have the fewest copied parts, then the fewest parts, and then long and reliable ones."""
    return _kind(split), sum(10 / len(part.text) - math.log(part.reliability) for part in split)


@dataclass(frozen=True)
class _Splitter:
    morphology: Morphology
    look_up: LookUp
    word: str

    def whole(self) -> list[_Split]:
        """Other forms of the word. One that translates as itself may be another name, as Paul is to Paula."""
        return [
            (form,)
            for form in self._known(0, len(self.word))
            if form.reliability == 1 or len(self.word) >= _SAFE_WORD
            if self.look_up(form.text, 1)[0].target.partition("|")[0] != form.text
        ]

    def splits(self) -> list[_Split]:
        """The best ways to cut the word, all of one kind."""
        size = len(self.word)
        tails: dict[int, list[_Split]] = {}  # the best splits of the word from each place on
        for start in reversed(range(size)):
            found: list[_Split] = [(head,) for head in self._parts(start, size)] if start else []
            for cut in range(start + 1, size):
                at_hyphen = self.word[cut] == "-"
                if rests := tails.get(cut + 1 if at_hyphen else cut):
                    pairs = product(self._parts(start, cut), rests)
                    found += [
                        (part, *rest) for part, rest in pairs if at_hyphen or self._can_join(part, rest[0])
                    ]
            found = [split for split in found if len(split) <= _MOST_PARTS]
            tails[start] = sorted(found, key=_rank)[:_SPLITS]
        return [split for split in tails[0] if _kind(split) == _kind(tails[0][0])]

    def _parts(self, start: int, end: int) -> list[_Part]:
        """What this stretch of the word may stand for."""
        text, is_head = self.word[start:end], end == len(self.word)
        if not is_spelled_out(text):
            return []
        stands_apart = (start == 0 or self.word[start - 1] == "-") and (is_head or self.word[end] == "-")
        if not stands_apart and len(text) < SHORTEST_PART:
            return []

        parts = self._known(start, end)
        if not stands_apart:
            parts = [part for part in parts if self._is_safe(part, text)]
        learned = self.morphology.heads if is_head else self.morphology.modifiers
        forms = {text.lower(): 1.0}
        if is_head and not parts and text.lower() not in learned:
            forms = self.morphology.forms(text.lower())
        parts += [_Part(form, share, learned[form]) for form, share in forms.items() if form in learned]
        if not parts and stands_apart and not is_head and "-" not in text:
            return [_Part(text, is_copied=True)]
        return parts

    def _known(self, start: int, end: int) -> list[_Part]:
        """The stretch if the table has it, or else its most reliable forms that the table has."""
        text, is_head = self.word[start:end].lower(), end == len(self.word)
        if not is_head:
            cases = [str.lower, str.capitalize]
        elif self.word[0].isupper():  # a compound has the case of its last part
            cases = [str.capitalize]
        else:
            cases = [str.lower]

        def in_table(forms: Mapping[str, float]) -> list[_Part]:
            written = {case(form): share for form, share in forms.items() for case in cases}
            parts = [_Part(form, share) for form, share in written.items()]
            known = [part for part in parts if self.look_up(part.text, 1)]
            return sorted(known, key=lambda part: (-part.reliability, part.text))[:_FORMS]

        change = self.morphology.forms if is_head else self.morphology.unlinked
        return in_table({text: 1}) or in_table(change(text))

    def _is_safe(self, part: _Part, written: str) -> bool:
        if len(written) < _SAFE_PART and part.reliability < 1:
            return False
        return min(len(written), len(part.text)) >= _SAFE_PART or self._is_attested(part)

    def _can_join(self, *parts: _Part) -> bool:
        return any(map(self._is_attested, parts)) or all(len(part.text) >= _SAFE_PAIR for part in parts)

    def _is_attested(self, part: _Part) -> bool:
        return part.text.lower() in self.morphology.modifiers or part.text.lower() in self.morphology.heads
