"""Tokens that know where they were typed.

The splitters see a mask of the line, in which tags are blank and units are filled in, and they only say where
to cut. So no rule of theirs can change a character.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import regex

from moses_ext.raw_text.forms import fold, normal_form, plain_marks
from moses_ext.raw_text.tags import Markup, read_tags, walk
from moses_ext.raw_text.units import Kind, find_units, protects_latin
from moses_ext.text import moses_rules
from moses_ext.text.japanese import has_segmenter, segment_japanese
from moses_ext.text.normalizing import INVISIBLE, cut_long_runs
from moses_ext.text.scripts import segment_chinese, split_plainly

# What belongs to the character before it, or to none. A joiner before an emoji makes one picture of two.
# Accents with no letter, or more than any letter can bear, are words of their own.
_UNSEEN = regex.compile(
    rf"(?!\u200d\p{{Extended_Pictographic}}){INVISIBLE.pattern}|\p{{M}}(?<=[^\s\p{{M}}]\p{{M}}{{1,30}})"
)
_COMBINING = regex.compile(r"\p{M}*")
_CHUNK = re.compile(r"\S+")
_INNER_APOSTROPHE = re.compile(r"(?<=[^\W\d])'(?=[^\W\d])")
_CLITIC = re.compile(r"(?:n't|'(?:s|m|d|ll|re|ve))\b", re.IGNORECASE)
_ELIDING = ("ca", "fr", "ga", "it")  # l' homme
_FILLERS = {Kind.WORD: " ", Kind.NUMBER: "0", Kind.NAME: "X", Kind.CODE: "x"}

_Span = tuple[int, int, Kind]  # a plain tuple, since one is made for every word


class Token(NamedTuple):
    form: str  # normalised, in its case, and not escaped
    start: int  # line[start:end] is what was typed
    end: int
    kind: Kind = Kind.WORD


def tokenize(
    line: str, language: str, markup: Markup | None = None, *, by_character: bool = False
) -> list[Token]:
    """Tags give no tokens. `language` is a `language_code`. `markup` is the line's, if it is at hand.

    Japanese is cut into words if MeCab is installed, unless it is to go `by_character`.
    """
    elements, code = markup or read_tags(line)
    folded = fold(line, language)
    folded = _filled(folded, [(tag.start, tag.end, " ") for each in walk(elements) for tag in each.tags])
    text = _filled(folded, [(start, end, " ") for start, end in code])

    places = None
    if not (text.isascii() and text.isprintable()) and _UNSEEN.search(text):
        unseen = {found.start() for found in _UNSEEN.finditer(text)}
        places = [place for place in range(len(text)) if place not in unseen]
        text = _UNSEEN.sub("", text)
    spans = _spans(text, language, by_character)
    if places is not None:
        places.append(len(folded))
        spans = [
            (places[start], _after_marks(folded, places[end - 1] + 1, places[end]), kind)
            for start, end, kind in spans
        ]
    if code:
        chunks = (chunk.span() for start, end in code for chunk in _CHUNK.finditer(folded, start, end))
        spans = sorted([*spans, *((start, end, Kind.CODE) for start, end in chunks)])
    return [
        tuple.__new__(Token, (form, start, end, kind))  # in half the time that Token() takes
        for start, end, kind in spans
        if (form := normal_form(folded[start:end], language))
    ]


def token_forms(line: str, language: str, *, by_character: bool = False) -> list[str]:
    return [token.form for token in tokenize(line, language, by_character=by_character)]


def cut_tokens(tokens: Sequence[Token], offsets: Iterable[int]) -> list[Token]:
    """Cuts them at the `offsets`. A token can be cut only if its form is as long as what was typed."""
    cuts, result = sorted(set(offsets)), []
    for form, start, end, kind in tokens:
        inside = (
            cuts[bisect_right(cuts, start) : bisect_right(cuts, end - 1)] if len(form) == end - start else []
        )
        if not inside:
            result.append(Token(form, start, end, kind))
            continue
        for left, right in zip([start, *inside], [*inside, end], strict=True):
            result.append(Token(form[left - start : right - start], left, right, kind))
    return result


def _spans(text: str, language: str, by_character: bool) -> list[_Span]:
    units = list(find_units(text, protects_latin(text, language)))
    mask = _filled(plain_marks(text), [(start, end, _FILLERS[kind]) for start, end, kind in units])
    words = _words(mask, language, by_character)
    if not units:
        return words
    # A word may run on into a unit, as in AT&T-owned. Its other parts are words of their own.
    rest = _filled(mask, [(start, end, " ") for start, end, _ in units])
    parts: list[_Span] = []
    for word in words:
        start, end, kind = word
        if " " in rest[start:end]:
            parts += [(*part.span(), kind) for part in _CHUNK.finditer(rest, start, end)]
        else:
            parts.append(word)
    for start, end, kind in units:
        parts += [(*chunk.span(), kind) for chunk in _CHUNK.finditer(text, start, end)]
    return sorted(parts)


def _words(mask: str, language: str, by_character: bool) -> list[_Span]:
    spaced = mask
    if language == "en":  # clitics are words, as in the Penn Treebank
        clitics = [found.span() for found in _CLITIC.finditer(mask)]
        mask = _INNER_APOSTROPHE.sub("x", _filled(mask, [(start, end, "x") for start, end in clitics]))
        starts = [0, *(start for start, _ in clitics), len(mask)]
        spaced = " ".join(mask[start:end] for start, end in pairwise(starts))
    elif language not in _ELIDING:
        spaced = mask = _INNER_APOSTROPHE.sub("x", mask)
    spaced = cut_long_runs(spaced)
    if language in moses_rules.LANGUAGES:
        words = moses_rules.split_unchanged(spaced, language)
    elif language == "ja" and not by_character and has_segmenter():
        words = segment_japanese(spaced)
    else:
        words = segment_chinese(spaced) if language == "zh" else split_plainly(spaced)
    if "".join(words) != mask.replace(" ", ""):  # Moses' rules take a few words for their own signs
        words = mask.split()
    return _located(words, mask)


def _located(words: Iterable[str], text: str) -> list[_Span]:
    spans, end, kind = [], 0, Kind.WORD
    for word in words:
        start = text.index(word, end)
        end = start + len(word)
        spans.append((start, end, kind))
    return spans


def _after_marks(text: str, end: int, limit: int) -> int:
    marks = _COMBINING.match(text, end, limit)
    return marks.end() if marks else end


def _filled(text: str, spans: Sequence[tuple[int, int, str]]) -> str:
    """Each span is overwritten with its character."""
    if not spans:
        return text
    pieces, position = [], 0
    for start, end, filler in sorted(spans):
        pieces += [text[position:start], filler * (end - start)]
        position = end
    return "".join(pieces) + text[position:]
