"""Where the sentences of a line begin."""

import re
from collections.abc import Iterator, Sequence

from moses_ext.raw_text.tokens import Token
from moses_ext.raw_text.units import Kind

_TERMINAL = re.compile("[.?!。۔؟।॥։።]+")
_WINDOW = 2000  # characters. The library's time grows faster than the text.
# Urdu spells out Latin initials, each with a full stop. آئی, for I, is left out: it also means "came".
_URDU_INITIALS = frozenset(
    "اے بی سی ڈی ای ایف جی ایچ جے کے ایل ایم این او پی کیو آر ایس ٹی یو وی ڈبلیو ایکس وائی زیڈ".split()  # noqa: SIM905
)


def sentence_starts(line: str, tokens: Sequence[Token], language: str) -> Iterator[int]:
    """The tokens that begin a sentence, after the first."""
    last_word = max((n for n, token in enumerate(tokens) if any(map(str.isalnum, token.form))), default=0)
    if not any(_TERMINAL.fullmatch(token.form) for token in tokens[:last_word]):
        return
    first = 0
    while first < last_word:
        end = first + 1
        while end < len(tokens) and tokens[end].start - tokens[first].start < _WINDOW:
            end += 1
        starts = [first + start for start in _starts(line, tokens[first:end], language)]
        for start in starts:
            if start <= last_word and not (start > 1 and tokens[start - 2].form in _URDU_INITIALS):
                yield start
        first = starts[-1] if starts and end < len(tokens) else end


def _starts(line: str, tokens: Sequence[Token], language: str) -> list[int]:
    """The library sees no tags, and no stops inside units."""
    import sentencex

    pieces, length, places = [], 0, []
    for number, token in enumerate(tokens):
        gap = " " if number and token.start > tokens[number - 1].end else ""
        text = "X" if token.kind is Kind.CODE else line[token.start : token.end]
        pieces.append(gap + (token.form if token.kind is Kind.NUMBER else text))
        places.append(length + len(gap))
        length += len(pieces[-1])
    text, starts = "".join(pieces), set()
    for sentence in sentencex.get_sentence_boundaries(language, text)[1:]:
        start = sentence["start_index"]
        starts.add(start + text.startswith(" ", start))
    return [number for number, place in enumerate(places) if number and place in starts]
