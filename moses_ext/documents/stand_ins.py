"""A segment as one line for the translator, and its translation as pieces again.

The translator never sees the document's own markup, which may span lines or be ill formed. It sees numbered
stand-ins: `<a id="0">` and `</a>`, `<img id="3"/>`, and `<var>5</var>` for what is not to be translated.
Only those are markup in what comes back.
"""

import re
from collections.abc import Sequence

from moses_ext.documents.segments import Kind, Piece, pair_tags

_STAND_IN = re.compile(r'<var>\d+</var>|<\w+ id="\d+"/?>|</\w+>')
_SPACES = re.compile(r"[ \t-\r\x1c-\x1f\x85\u2028\u2029]+")  # those that do not break are kept


def write_line(segment: Sequence[Piece]) -> str:
    return _SPACES.sub(" ", "".join(_stand_in(piece, index) for index, piece in enumerate(segment))).strip()


def read_line(line: str, segment: Sequence[Piece]) -> list[Piece] | None:
    """The pieces of a translation of `segment`. None unless each stand-in came back once, well nested."""
    markup = [index for index, piece in enumerate(segment) if piece.kind not in (Kind.TEXT, Kind.SPACE)]
    indexes = {_stand_in(segment[index], index): index for index in markup}
    partners = pair_tags(segment)
    line = _SPACES.sub(" ", line).strip()
    pieces: list[Piece] = []
    order: list[int] = []
    to_close: list[int] = []
    start = 0
    for found in _STAND_IN.finditer(line):
        if (index := indexes.get(found[0])) is None:
            continue
        if segment[index].kind is Kind.OPEN:
            to_close.append(partners[index])
        elif segment[index].kind is Kind.CLOSE:
            if not to_close or segment[to_close[-1]].text != segment[index].text:
                return None
            index = to_close.pop()
        pieces += [Piece(Kind.TRANSLATION, "", line[start : found.start()]), segment[index]]
        order.append(index)
        start = found.end()
    placeholders = [index for index in order if segment[index].kind is Kind.PLACEHOLDER]
    if sorted(order) != markup or placeholders != sorted(placeholders):
        return None
    return [*pieces, Piece(Kind.TRANSLATION, "", line[start:])]


def _stand_in(piece: Piece, index: int) -> str:
    match piece.kind:
        case Kind.OPEN:
            return f'<{piece.text} id="{index}">'
        case Kind.CLOSE:
            return f"</{piece.text}>"
        case Kind.EMPTY:
            return f'<img id="{index}"/>'
        case Kind.VERBATIM | Kind.PLACEHOLDER:
            return f"<var>{index}</var>"
    return piece.text
