"""How the target's training text writes what its tokens normalise, such as quotes and vowel marks."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from pathlib import Path

from moses_ext.raw_text.tokens import Token
from moses_ext.raw_text.units import Kind
from moses_ext.text import TextFile, write_atomically
from moses_ext.text.detokenizing import UNSPACED_LANGUAGES, are_spaced, is_closing
from moses_ext.text.normalizing import BIDI_MARKS
from moses_ext.text.records import read_record
from moses_ext.text.scripts import is_unspaced

FILE = "orthography.json"

_VERSION = 1
_OPENING, _CLOSING = {'"': "“", "'": "‘"}, {'"': "”", "'": "’"}
_PLAIN = {directed: plain for quotes in (_OPENING, _CLOSING) for plain, directed in quotes.items()}
_FULL_WIDTH = dict(zip(",;:!?", "，；：！？", strict=True))
_WIDE_MARK = re.compile("[\u3001-\u303f\uff01-\uff65]")
_UNBREAKABLE = ("\xa0", "\u202f")
_GUILLEMETS = "«»‹›"


@dataclass(frozen=True)
class Orthography:
    """Keys are normal forms, but quotes are “ ” ‘ ’, by whether they open or close."""

    spellings: dict[str, str] = field(default_factory=dict)
    before: dict[str, str] = field(default_factory=dict)  # the space that a mark takes, as in French
    after: dict[str, str] = field(default_factory=dict)
    spaces_latin: bool = False  # whether Latin words and numbers are set off in a script without spaces

    @staticmethod
    def load(folder: Path) -> "Orthography":
        return read_record(TextFile(folder / FILE), Orthography, "copy the model again", _VERSION)

    def save(self, folder: Path) -> None:
        with write_atomically(folder / FILE) as stream:
            content = {"format_version": _VERSION} | asdict(self)
            stream.write(json.dumps(content, ensure_ascii=False, indent=0, sort_keys=True).encode())

    def spell(self, keys: Sequence[str], language: str) -> list[str]:
        """`keys` are from `directed`."""
        texts = [self.spellings.get(key) or _PLAIN.get(key, key) for key in keys]
        if language in ("ja", "zh"):
            for number, key in enumerate(keys):
                if (
                    number
                    and key in _FULL_WIDTH
                    and key not in self.spellings
                    and is_unspaced(keys[number - 1])
                ):
                    texts[number] = _FULL_WIDTH[key]
        return texts

    def gaps(self, keys: Sequence[str], texts: Sequence[str], language: str) -> list[str]:
        """What goes before each word."""
        gaps = [" " * is_spaced for is_spaced in are_spaced(keys, language)]
        for number in range(1, len(keys)):
            left, right = keys[number - 1], keys[number]
            if left == "/" or right in ("/", "™", "®", "°"):
                gaps[number] = ""
            if language in UNSPACED_LANGUAGES:
                if _WIDE_MARK.match(texts[number - 1]) or _WIDE_MARK.match(texts[number]):
                    gaps[number] = ""
                elif is_unspaced(left) or is_unspaced(right):
                    gaps[number] = " " if self.spaces_latin and _is_latin_border(left, right) else ""
            gaps[number] = self.before.get(right) or self.after.get(left) or gaps[number]
        return gaps


def directed(forms: Sequence[str]) -> list[str]:
    """The forms, with each quote as one that opens or closes."""
    keys = list(forms)
    for quote in filter(forms.__contains__, _OPENING):
        places = [place for place, form in enumerate(forms) if form == quote]
        is_open = False
        for place in places:
            before, after = (
                forms[place - 1] if place else "",
                forms[place + 1] if place + 1 < len(forms) else ".",
            )
            ends_something = before and (
                is_closing(after) or (quote == "'" and before.endswith("s") and place == places[-1])
            )
            is_open = (
                not is_open and not ends_something and not (place == places[-1] and before in (".", "?", "!"))
            )
            keys[place] = (_OPENING if is_open else _CLOSING)[quote]
    return keys


class OrthographyLearner:
    """Takes the commonest way."""

    def __init__(self) -> None:
        self._spellings: Counter[tuple[str, str]] = Counter()
        self._before: Counter[tuple[str, str]] = Counter()
        self._after: Counter[tuple[str, str]] = Counter()
        self._latin_gaps: Counter[bool] = Counter()

    def add(self, line: str, tokens: Sequence[Token]) -> None:
        keys = directed([token.form for token in tokens])
        pairs = zip(keys, tokens, strict=True)
        word = Kind.WORD
        self._spellings.update(
            [(key, line[start:end]) for key, (_, start, end, kind) in pairs if kind is word]
        )

        def gap_before(number: int) -> str:
            return line[tokens[number - 1].end : tokens[number].start]

        for number in [number for number, key in enumerate(keys) if not key[0].isalnum()]:
            if number:
                self._before[keys[number], gap_before(number)] += 1
            if number + 1 < len(keys):
                self._after[keys[number], gap_before(number + 1)] += 1
        if not line.isascii():
            for number, (left, right) in enumerate(pairwise(keys), 1):
                if left.isascii() != right.isascii() and _is_latin_border(left, right):
                    self._latin_gaps[bool(gap_before(number))] += 1

    def merge(self, later: "OrthographyLearner") -> None:
        """As if its lines had been added here."""
        self._spellings.update(later._spellings)
        self._before.update(later._before)
        self._after.update(later._after)
        self._latin_gaps.update(later._latin_gaps)

    def result(self) -> Orthography:
        typed = {key: BIDI_MARKS.sub("", text) for key, text in _commonest(self._spellings).items()}
        spellings = {
            key: text for key, text in typed.items() if text != _PLAIN.get(key, key) or key in _FULL_WIDTH
        }

        def own(gaps: Counter[tuple[str, str]]) -> dict[str, str]:
            """Other spaces round marks are more likely a corpus that has been tokenised than a rule."""
            return {
                key: gap
                for key, gap in _commonest(gaps).items()
                if gap in _UNBREAKABLE or (gap == " " and typed.get(key, key) in _GUILLEMETS)
            }

        return Orthography(
            spellings, own(self._before), own(self._after), self._latin_gaps[True] > self._latin_gaps[False]
        )


def _commonest(counts: Counter[tuple[str, str]]) -> dict[str, str]:
    return {key: way for (key, way), _ in reversed(counts.most_common())}


def _is_latin_border(left: str, right: str) -> bool:
    return left[-1].isalnum() and right[0].isalnum() and is_unspaced(left) != is_unspaced(right)
