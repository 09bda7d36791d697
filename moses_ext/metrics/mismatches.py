"""Translations and references that are written in different ways, which lowers scores without a sign."""

import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, Protocol

from moses_ext.metrics.settings import Settings

_log = logging.getLogger(__name__)

# Scripts that are written without spaces: Thai, Lao, Burmese, Khmer, kana and Chinese characters.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3041-\u30ff\u3400-\u9fff"
_SIGNS = {
    "spaced marks": re.compile(r"[^\s.] (?:[,،] |[.۔।。]\s*$)|&(?:apos|quot);"),
    "attached marks": re.compile(r"\w(?:[,،] |[.۔।。]\s*$)"),
    "unsegmented": re.compile(f"[{_UNSPACED}]{{8}}"),
}


class Lines(Protocol):
    """They can be read any number of times."""

    def __iter__(self) -> Iterator[str]: ...
    def __len__(self) -> int: ...


class NamedText(NamedTuple):
    name: str
    lines: Lines


def warn_of_mismatches(
    translations: Sequence[NamedText],
    references: Sequence[NamedText],
    settings: Settings,
    language: str | None,
) -> None:
    signs = {text.name: _count_signs(text.lines) for text in (*translations, *references)}
    tokenised = [
        name for name, counts in signs.items() if _is_mostly(counts, "spaced marks", "attached marks")
    ]
    raw = [name for name, counts in signs.items() if _is_mostly(counts, "attached marks", "spaced marks")]
    if tokenised and raw:
        _log.warning("%s looks tokenised, but %s does not; detokenise it", tokenised[0], raw[0])
    elif tokenised and not settings.tokenized and settings.tokenize != "none":
        _log.warning("%s looks tokenised; detokenise it, or give --tokenized", tokenised[0])

    lowercased = [name for name, counts in signs.items() if counts["lower case"] and not counts["capitals"]]
    cased = [name for name, counts in signs.items() if _is_mostly(counts, "capitals", "lower case")]
    if lowercased and cased and not settings.lowercase:
        _log.warning(
            "%s has no capitals, but %s has; give --lowercase to ignore them", lowercased[0], cased[0]
        )

    is_split = language in ("zh", "ja") and not settings.tokenized
    unsegmented = [name for name, counts in signs.items() if 2 * counts["unsegmented"] > counts["lines"]]
    if unsegmented and not is_split and settings.tokenize is None:
        _log.warning("%s has no spaces between its words; give --tokenize char", unsegmented[0])


def forms_differ(translations: Sequence[NamedText], references: Sequence[NamedText]) -> bool:
    """Whether a character such as é is decomposed in a translation or its reference, and whole in the other.

    If so, it warns that both will be composed. Other text is scored as it is, as sacrebleu scores it.
    """
    for first, second in product(translations, references):
        for number, (one, other) in enumerate(zip(first.lines, second.lines, strict=True), 1):
            if _would_gain(one, other) or _would_gain(other, one):
                _log.warning(
                    "%s:%d: another Unicode form than in %s, so all text is scored in NFC",
                    *(second.name, number, first.name),
                )
                return True
    return False


def compose(line: str) -> str:
    return unicodedata.normalize("NFC", line)


def _would_gain(line: str, other: str) -> bool:
    """Whether composing `line` gives it a character that `other` has."""
    composed = compose(line)
    return composed != line and not (set(composed) - set(line)).isdisjoint(other)


def _count_signs(lines: Iterable[str]) -> Counter[str]:
    """How many lines show each."""
    counts: Counter[str] = Counter()
    for line in filter(str.strip, lines):
        counts["lines"] += 1
        counts["capitals"] += line != line.lower()
        counts["lower case"] += line.islower()
        counts.update(sign for sign, pattern in _SIGNS.items() if pattern.search(line))
    return counts


def _is_mostly(counts: Counter[str], sign: str, opposite: str) -> bool:
    return counts[sign] > max(2 * counts[opposite], counts["lines"] / 4)
