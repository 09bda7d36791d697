"""Class words, which stand for protected units in tables and language models, like Moses' placeholders.

A unit becomes a class word in training only if the other side has it too, and then the two are linked to each
other alone. So every phrase pair has the same classes on both sides, and no search can drop or invent one.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import repeat
from typing import TYPE_CHECKING, NamedTuple

from moses_ext.text import escape, unescape

if TYPE_CHECKING:
    import regex

NAME = "@name@"
CLASS = re.compile("@(?:one|small|year|num|name)@")

_ORDINAL_ENDINGS = ("st", "nd", "rd", "th")

Link = tuple[int, int]


class Number(NamedTuple):
    """A word with one number in it, such as 28-year-old or covid-19."""

    prefix: str
    core: str
    suffix: str

    @property
    def class_word(self) -> str:
        """The classes are those that context tells apart: 1 takes a singular, and small ones may be days."""
        value = int(self.core) if self.core.isdecimal() and len(self.core) <= 4 else 0
        kind = (
            "one" if value == 1 else "small" if 1 < value <= 31 else "year" if 1500 <= value < 2100 else "num"
        )
        return f"{self.prefix}@{kind}@{'th' if self.suffix in _ORDINAL_ENDINGS else self.suffix}"

    @property
    def value(self) -> str:
        """The same whichever separators a language uses."""
        return re.sub("[.,']", "", self.core).replace("–", "-")


@lru_cache(100_000)
def read_number(form: str) -> Number | None:
    parts = None if form.isalpha() else _number_in_word().fullmatch(form)
    return Number(*parts.groups()) if parts else None


def with_number(class_word: str, core: str, language: str) -> str:
    """The word that `class_word` stands for."""
    prefix, suffix = CLASS.split(class_word, 1)
    if language == "en" and suffix == "th" and core[-2:-1] != "1":
        suffix = {"1": "st", "2": "nd", "3": "rd"}.get(core[-1], suffix)
    return prefix + core + suffix


def classes_in(words: Iterable[str]) -> list[str]:
    return [found for word in words if "@" in word for found in CLASS.findall(word)]


def class_numbers(words: Sequence[str]) -> list[str]:
    """For text that has no other side. Here and below, words are lowercased and escaped."""
    numbers = (read_number(unescape(word)) for word in words)
    pairs = zip(words, numbers, strict=True)
    return [escape(number.class_word) if number else _harmless(word) for word, number in pairs]


def needs_classing(source: str, target: str, language: str) -> bool:
    """A quick test on whole lines. If it fails, `class_pair` would change nothing."""
    from moses_ext.raw_text.units import Kind, protects_latin

    forms, is_foreign = unescape(source).split(" "), repeat(protects_latin(source, language))
    return "@" in source + target or list(map(_kind, forms, is_foreign)).count(Kind.WORD) < len(forms)


def class_pair(
    source: Sequence[str], target: Sequence[str], links: Sequence[Link], language: str
) -> tuple[list[str], list[str], list[Link]]:
    """Word for word, so that labels of the target's spans still fit. `language` is the source's."""
    from moses_ext.raw_text.units import Kind, protects_latin

    ours, theirs = list(map(_harmless, source)), list(map(_harmless, target))
    is_foreign, linked = protects_latin(" ".join(source), language), set(links)
    free = dict(enumerate(map(unescape, target)))
    matched: list[Link] = []
    for i, form in enumerate(map(unescape, source)):
        kind = _kind(form, is_foreign)
        if kind is Kind.WORD:
            continue
        if number := read_number(form) if kind is Kind.NUMBER else None:
            found = {j: word for j, other in free.items() if (word := _counterpart(number, other))}
        else:
            found = {j: NAME for j, word in free.items() if word == form}
        if found:
            j = min(found, key=lambda j: ((i, j) not in linked, abs(i / len(source) - j / len(target))))
            ours[i], theirs[j] = escape(number.class_word) if number else NAME, escape(found[j])
            matched.append((i, j))
            del free[j]
    taken = {i for i, _ in matched}
    kept = [(i, j) for i, j in links if i not in taken and j in free]
    return ours, theirs, sorted(kept + matched)


def class_reference(words: Sequence[str], units: Iterable[tuple[str, Sequence[str]]]) -> list[str]:
    """`units` are those of the source: each one's class word, and the words that it stands for."""
    classed = list(words)
    for class_word, own in units:
        number = None if class_word == NAME else read_number(unescape(own[0]))
        for j, word in enumerate(classed):
            if number and (counterpart := _counterpart(number, unescape(word))):
                classed[j] = escape(counterpart)
                break
            if not number and classed[j : j + len(own)] == own:
                classed[j : j + len(own)] = [NAME]
                break
    return classed


def _counterpart(number: Number, form: str) -> str | None:
    """The class word of a word in the other language, if it has the same number."""
    other = read_number(form)
    return other._replace(core=number.core).class_word if other and other.value == number.value else None


def _harmless(word: str) -> str:
    """Text that happens to be spelt like a class word must not pass for one."""
    return CLASS.sub(lambda found: found[0][:-1], word) if "@" in word else word


@lru_cache(100_000)
def _kind(form: str, protects_latin: bool) -> object:
    from moses_ext.raw_text.units import Kind, find_units

    whole = (kind for start, end, kind in find_units(form, protects_latin) if end - start == len(form))
    return next(whole, Kind.WORD)


@cache
def _number_in_word() -> "regex.Pattern[str]":
    import regex

    from moses_ext.raw_text.units import NUMBER

    return regex.compile(rf"((?:\p{{L}}++-)?+) ({NUMBER} \"?) ([\p{{L}}-]*+)", regex.VERBOSE)
