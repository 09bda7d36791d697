"""Sends the segments of a document to the translator, and puts their translations in their place."""

import logging
from collections.abc import Callable, Iterable, Sequence

from moses_ext.documents.segments import Kind, Piece, find_segments
from moses_ext.documents.stand_ins import read_line, write_line
from moses_ext.errors import TartibError, input_error

_log = logging.getLogger(__name__)

Translate = Callable[[Iterable[str]], Iterable[str]]
"""Gives one line for each line, in order, with its inline tags around the translation of what they held."""


def translate_texts(texts: Sequence[Sequence[Piece]], translate: Translate, name: str) -> list[list[Piece]]:
    """Each text with its segments translated. `name` is the document's, for messages.

    A segment whose translation is the same as it, or is empty, keeps its pieces, and so its exact spelling.
    """
    spans = [find_segments(text) for text in texts]
    segments = [
        text[span.start : span.stop] for text, found in zip(texts, spans, strict=True) for span in found
    ]
    translations = iter(_translate_segments(segments, translate, name))
    results = []
    for text, found in zip(texts, spans, strict=True):
        pieces: list[Piece] = []
        start = 0
        for span in found:
            pieces += [*text[start : span.start], *next(translations)]
            start = span.stop
        results.append([*pieces, *text[start:]])
    return results


def join_pieces(pieces: Iterable[Piece], escape: Callable[[str], str] = str) -> str:
    """`escape` writes a translation so that the document takes it for text."""
    return "".join(escape(piece.text) if piece.kind is Kind.TRANSLATION else piece.source for piece in pieces)


def is_translated(pieces: Iterable[Piece]) -> bool:
    return any(piece.kind is Kind.TRANSLATION for piece in pieces)


def _translate_segments(
    segments: Sequence[Sequence[Piece]], translate: Translate, name: str
) -> list[Sequence[Piece]]:
    lines = list(map(write_line, segments))
    numbers: dict[str, int] = {}
    for line, segment in zip(lines, segments, strict=True):
        numbers.setdefault(line, segment[0].line)
    translations = _translate_lines(numbers, translate, name)

    results, failed = list(segments), []
    for index, line in enumerate(lines):
        if translations[line].strip() in ("", line):
            continue
        if pieces := read_line(translations[line], segments[index]):
            results[index] = pieces
        else:
            failed.append(index)
    if failed:
        place = f"{name}:{segments[failed[0]][0].line}"
        _log.warning(
            "%s: the translation lost or disordered the markup, so the text between was translated in parts "
            "(%d segment(s) in all)",
            place,
            len(failed),
        )
        # These have no stand-ins, so they cannot fail again.
        in_parts = translate_texts([_with_markup_fixed(segments[index]) for index in failed], translate, name)
        for index, pieces in zip(failed, in_parts, strict=True):
            results[index] = pieces
    return results


def _with_markup_fixed(segment: Sequence[Piece]) -> list[Piece]:
    return [
        piece if piece.kind in (Kind.TEXT, Kind.SPACE) else piece._replace(kind=Kind.BREAK)
        for piece in segment
    ]


def _translate_lines(numbers: dict[str, int], translate: Translate, name: str) -> dict[str, str]:
    """`numbers` has each line once, with the place in the document where it first occurs."""
    lines = list(numbers)
    if not lines:
        return {}
    translations: list[str] = []
    try:
        for translation in translate(lines):
            translations.append(translation)
    except TartibError as error:
        if len(translations) >= len(lines):
            raise
        raise TartibError(f"{name}:{numbers[lines[len(translations)]]}: {error}") from None
    if len(translations) != len(lines):
        problem = f"{len(translations)} translations came back for {len(lines)} segments"
        raise input_error(name, None, problem, "the translator must give one for each")
    return dict(zip(lines, translations, strict=True))
