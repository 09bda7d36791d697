"""The text of a segment of TMX or XLIFF, without the codes that stand for its document's markup."""

import html
import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element

_PLACEHOLDERS = {"ph", "x"}
_CODES = _PLACEHOLDERS | {"bpt", "ept", "it", "ut", "bx", "ex", "sc", "ec"}
_BLOCKS = "br|hr|p|div|li|ul|ol|dd|dt|td|th|tr|table|h[1-6]|blockquote|tab|line-break"
_BREAK = re.compile(rf"</?(?:\w+:)?(?:{_BLOCKS})\b|\\(?:line|par|tab|cell|[nrt~])(?![a-z])", re.IGNORECASE)
_BREAK_TYPES = re.compile(r"(?:xlf:|x-)?(?:lb|pb|cb|br|tab|nbsp|space)")
_UNKNOWN = "\0"  # a placeholder that does not say what it stands for


def segment_text(segment: Element | None, data: Mapping[str, str] = {}) -> str:
    """On one line. A code that kept words apart leaves a space. `data` has XLIFF 2's codes by their IDs."""
    pieces: list[str] = []
    pending: list[Element | str] = [] if segment is None else [segment]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif item.tag in _CODES:
            pieces.append(_trace(item, data))
        elif item.tag == "cp":  # a control character, which XML cannot hold
            pieces.append(" ")
        else:
            pieces.append(item.text or "")
            pending += (part for child in reversed(item) for part in (child.tail or "", child))
    text = re.sub(rf"(?<=\w){_UNKNOWN}++(?=\w)", " ", "".join(pieces)).replace(_UNKNOWN, "")
    return re.sub(r"[ \t\r\n]+", " ", text).strip(" ")


def _trace(code: Element, data: Mapping[str, str]) -> str:
    stands_for = code.text or data.get(code.get("dataRef", "")) or code.get("equiv-text") or code.get("equiv")
    kind = code.get("ctype") or code.get("subType") or code.get("type", "")
    if _BREAK_TYPES.fullmatch(kind):
        return " "
    if not stands_for:
        return _UNKNOWN if code.tag in _PLACEHOLDERS else ""
    outside_tags = html.unescape(re.sub(r"<[^<>]*+>", "", stands_for))
    return " " if _BREAK.search(stands_for) or outside_tags.isspace() else ""
