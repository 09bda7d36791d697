"""Text with markup in it as a list of pieces, and the stretches of that which are translated as one."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple


class Kind(Enum):
    TEXT = auto()
    SPACE = auto()
    TRANSLATION = auto()  # text that the translator gave, which has no source
    OPEN = auto()  # an inline tag, such as <b>
    CLOSE = auto()
    EMPTY = auto()  # an inline tag that holds nothing, such as <img>
    VERBATIM = auto()  # stands for a word of the sentence, and is not translated
    PLACEHOLDER = auto()  # the same, but must keep its order among the others, as %s must
    BREAK = auto()  # structure, which no word crosses


class Piece(NamedTuple):
    kind: Kind
    source: str
    """As the document has it."""
    text: str = ""
    """As the translator reads it. For a tag, its name."""
    line: int = 1


_SPACES = re.compile(r"\s+")
_SEPARATORS = re.compile(r"(?:[\s|/·•«»‹›\[\]–—-]|&[lg]t;)*")
_BLANK = (Kind.SPACE, Kind.EMPTY)


def text_pieces(
    source: str, line: int, decode: Callable[[str], str] = str, spaces: re.Pattern[str] = _SPACES
) -> list[Piece]:
    """The text, with the white space at either end as a piece of its own."""
    start, end = 0, len(source)
    for run in spaces.finditer(source):
        if run.start() == 0:
            start = run.end()
        elif run.end() == len(source):
            end = run.start()
    parts = (Kind.SPACE, source[:start]), (Kind.TEXT, source[start:end]), (Kind.SPACE, source[end:])
    line += source.count("\n", 0, start)
    return [Piece(kind, part, decode(part), line) for kind, part in parts if part]


def find_segments(pieces: Sequence[Piece]) -> list[range]:
    """The stretches to translate, in order. The tags in each are well nested.

    A tag without a partner ends a segment, so that tag soup stays exactly as it is.
    """
    partners = pair_tags(pieces)
    pending, segments = list(_between_breaks(pieces, partners)), []
    while pending:
        children = _children(pending.pop(), pieces, partners)
        if not children:
            continue
        if _are_separate([pieces[child.start] for child in children]):
            pending += [child[1:-1] for child in children]
            continue
        segment = range(children[0].start, children[-1].stop)
        if any(pieces[i].kind is Kind.TEXT and needs_translation(pieces[i].text) for i in segment):
            segments.append(segment)
    return sorted(segments, key=lambda segment: segment.start)


def needs_translation(text: str) -> bool:
    """Whether it has a letter, or a digit or mark that another language may write differently."""
    words = re.sub("&(?:amp|lt|gt);", "", text)
    return any(c.isalpha() or (not c.isascii() and unicodedata.category(c) in ("Nd", "Po")) for c in words)


def pair_tags(pieces: Sequence[Piece]) -> dict[int, int]:
    """For each tag that is closed properly before the next break, where that happens."""
    partners = {}
    opened: list[int] = []
    for index, piece in enumerate(pieces):
        if piece.kind is Kind.OPEN:
            opened.append(index)
        elif piece.kind is Kind.CLOSE and opened and pieces[opened[-1]].text == piece.text:
            partners[opened.pop()] = index
        elif piece.kind in (Kind.CLOSE, Kind.BREAK):
            opened.clear()
    return partners


def _between_breaks(pieces: Sequence[Piece], partners: dict[int, int]) -> Iterator[range]:
    paired = {*partners, *partners.values()}
    start = 0
    for index, piece in enumerate(pieces):
        if piece.kind in (Kind.BREAK, Kind.OPEN, Kind.CLOSE) and index not in paired:
            yield range(start, index)
            start = index + 1
    yield range(start, len(pieces))


def _children(stretch: range, pieces: Sequence[Piece], partners: dict[int, int]) -> list[range]:
    """Its outermost elements and its other pieces, less what is blank."""
    children = []
    start = stretch.start
    while start < stretch.stop:
        stop = partners.get(start, start) + 1
        if pieces[start].kind not in _BLANK:
            children.append(range(start, stop))
        start = stop
    return children


def _are_separate(children: Sequence[Piece]) -> bool:
    """Whether these, given by their first pieces, are one element or a menu of links, and not a sentence."""
    if len(children) == 1:
        return children[0].kind is Kind.OPEN
    links = sum(child.kind is Kind.OPEN and child.text == "a" for child in children)
    separators = sum(
        child.kind is Kind.TEXT and bool(_SEPARATORS.fullmatch(child.text)) for child in children
    )
    return links > 1 and links + separators == len(children)
