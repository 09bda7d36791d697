"""SubRip subtitles. A cue is a number, a line of times, and lines of text."""

import re
from collections.abc import Iterator, Sequence

from moses_ext.documents.reading import Document
from moses_ext.documents.segments import Kind, Piece, text_pieces
from moses_ext.documents.translating import Translate, is_translated, join_pieces, translate_texts
from moses_ext.documents.wrapping import wrap
from moses_ext.errors import input_error

_TIME = r"\d++(?::\d++){1,2}(?:[,.:]\d++)?"
_TIMES = re.compile(rf"\s*+{_TIME}\s*+-->\s*+{_TIME}")
_ALMOST_TIMES = re.compile(r"\s*+\d++:\d++[\d:,.]*+\s*+[-–—=]*+>")
_TIMES_REMEDY = "write them as 00:00:01,000 --> 00:00:02,500"
_TAG = r"<(?P<slash>/?)(?P<name>[a-zA-Z]++)(?:\s[^<>]*+)?/?>"
_OVERRIDE = r"\{(?:\\|[a-zA-Z]:)[^{}]*+\}"  # such as {\an8}
_MARKUP = re.compile(f"{_TAG}|{_OVERRIDE}")
# The dash that begins a speaker's turn, with any markup before it. That of -5 is a sign.
_TURN = re.compile(rf"(?:\s|{_MARKUP.pattern})*(?:-(?!\d)-*|[‐–—－]+|>>)")
_INLINE = ("b", "i", "u", "s", "font")


def translate_subtitles(subtitles: Document, translate: Translate, language: str | None) -> str:
    """Each speaker's turn is one text, whose translation is wrapped to as many lines as it had."""
    lines = subtitles.lines()
    turns = list(_turns(lines, subtitles.name))
    texts = [_pieces("".join(lines[turn.start : turn.stop]), turn.start + 1) for turn in turns]
    for turn, pieces in zip(turns, translate_texts(texts, translate, subtitles.name), strict=True):
        if is_translated(pieces):
            last_end = lines[turn[-1]][len(lines[turn[-1]].rstrip("\r\n")) :]
            text = re.sub(r"[\r\n]+", " ", join_pieces(pieces).rstrip("\r\n"))
            wrapped = subtitles.line_end().join(wrap(text, len(turn), _MARKUP)) + last_end
            lines[turn.start : turn.stop] = [wrapped] + [""] * (len(turn) - 1)
    return "".join(lines)


def _turns(lines: Sequence[str], name: str) -> Iterator[range]:
    start = None
    is_text = [*_find_text(lines, name), False]
    for index in range(len(is_text)):
        if start is not None and (not is_text[index] or _TURN.match(lines[index])):
            yield range(start, index)
            start = None
        if start is None and is_text[index]:
            start = index


def _find_text(lines: Sequence[str], name: str) -> Iterator[bool]:
    """Whether each line is text. Cues may lack their numbers, or the blank lines between them."""
    has_begun = False
    for index, line in enumerate(lines):
        following = lines[index + 1] if index + 1 < len(lines) else ""
        is_number = line.strip().lstrip("\ufeff").isdigit()  # files that were joined have several marks
        if _TIMES.match(line):
            has_begun = True
            yield False
        elif not line.strip() or (is_number and _TIMES.match(following)):
            yield False
        elif _ALMOST_TIMES.match(line):
            raise input_error(name, index + 1, "the times are ill formed", _TIMES_REMEDY)
        elif is_number and following.strip() and not (has_begun and lines[index - 1].strip()):
            raise input_error(name, index + 2, f"cue {line.strip()[:20]} has no times", _TIMES_REMEDY)
        elif not has_begun:
            raise input_error(name, index + 1, "this is not the start of a SubRip cue", "check --format")
        else:
            yield True


def _pieces(turn: str, line: int) -> list[Piece]:
    if found := _TURN.match(turn):
        # The dash is a break, and so are the tags that open before it.
        opening = Piece(Kind.BREAK, turn[: found.end()])
        return [opening, *_marked_pieces(turn[found.end() :], line)]
    return _marked_pieces(turn, line)


def _marked_pieces(text: str, line: int) -> list[Piece]:
    pieces, start = [], 0
    for found in _MARKUP.finditer(text):
        name, kind = (found["name"] or "").lower(), Kind.EMPTY
        if name in _INLINE:
            kind = Kind.CLOSE if found["slash"] else Kind.OPEN
        pieces += [*text_pieces(text[start : found.start()], line), Piece(kind, found[0], name, line)]
        start = found.end()
    return pieces + text_pieces(text[start:], line)
