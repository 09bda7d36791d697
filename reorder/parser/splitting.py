"""Cuts a line into the pieces that are parsed one by one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

MAX_LENGTH = 120
_STOPS = {".", "?", "!"}
_LONGEST_ASIDE = 40  # a bracket that stays open for longer is taken to be unpaired


class Piece(NamedTuple):
    start: int
    end: int
    whole: bool
    """False for part of a sentence that was too long."""


def split_line(forms: Sequence[str]) -> Iterator[Piece]:
    """`forms` are normalised words. A piece is a sentence, or at most MAX_LENGTH words of one."""
    start = 0
    for end in _sentence_ends(forms):
        whole = end - start <= MAX_LENGTH
        while end - start > MAX_LENGTH:
            places = range(start + MAX_LENGTH // 4, start + MAX_LENGTH // 2)
            cut = 1 + max(places, key=lambda i: (forms[i] in (";", ":"), forms[i] == ",", i))
            yield Piece(start, cut, whole)
            start = cut
        yield Piece(start, end, whole)
        start = end


def _sentence_ends(forms: Sequence[str]) -> Iterator[int]:
    """After a stop outside brackets and any closing marks, if words both precede and follow."""
    if _STOPS.isdisjoint(forms[:-1]):  # as in most lines
        yield from [len(forms)] if forms else []
        return
    bracket = -_LONGEST_ASIDE
    quoted = stopped = worded = False
    last_word = next((i for i in reversed(range(len(forms))) if _is_word(forms[i])), 0)
    for i, form in enumerate(forms):
        closes = form in _STOPS or form in (")", "'") or (form == '"' and quoted)
        if stopped and not closes:
            stopped = False
            if i <= last_word and form not in (",", ";", ":"):
                worded = False
                yield i
        worded = worded or _is_word(form)
        quoted ^= form == '"'
        if form in ("(", ")"):
            bracket = i if form == "(" else -_LONGEST_ASIDE
        stopped = stopped or (form in _STOPS and worded and i - bracket >= _LONGEST_ASIDE)
    if forms:
        yield len(forms)


def _is_word(form: str) -> bool:
    return any(map(str.isalnum, form))
