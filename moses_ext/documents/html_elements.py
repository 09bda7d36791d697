"""What each token of a page is to translation: text, an inline tag, something to keep, or structure."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from moses_ext.documents.html_tokens import Token
from moses_ext.documents.segments import Kind


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


_VERBATIM_INLINE = _names("code kbd samp var tt math svg rt rp")
_VERBATIM = _VERBATIM_INLINE | _names(
    "script style pre textarea xmp listing plaintext iframe noembed noframes"
)
_INLINE = _VERBATIM_INLINE | _names(
    "a abbr acronym b bdi bdo big cite data del dfn em font i img ins mark nobr q rb ruby s small span "
    "strike strong sub sup time u wbr"
)
_VOID = _names("area base basefont br col embed frame hr img input link meta param source track wbr")
_ENDS_PARAGRAPH = _names(
    "address article aside blockquote center dd details dialog div dl dt fieldset figcaption figure footer "
    "form h1 h2 h3 h4 h5 h6 header hr li main menu nav ol p pre section summary table ul"
)
# End tags that may be left out: the start tags, what they end, and the containers that shield that.
_IMPLIED_ENDS: Sequence[tuple[Collection[str], list[str], list[str]]] = (
    (_ENDS_PARAGRAPH, ["p"], ["table", "button", "template"]),
    (["li"], ["li"], ["ul", "ol", "menu", "table"]),
    (["dt", "dd"], ["dt", "dd"], ["dl", "table"]),
    (["td", "th", "tr", "tbody", "tfoot"], ["td", "th", "caption"], ["table"]),
    (["tr", "tbody", "tfoot"], ["tr"], ["table"]),
    (["tbody", "tfoot"], ["thead", "tbody"], ["table"]),
    (["option", "optgroup"], ["option"], ["select"]),
    (["optgroup"], ["optgroup"], ["select"]),
    (["body"], ["head"], []),
)
_OTHER_KINDS = {"text": Kind.TEXT, "comment": Kind.EMPTY}


class _Element(NamedTuple):
    name: str
    start: int  # the index of its start tag
    kept_from: int  # the depth at which translation was turned off, or 0 if the content is translated


class Structure:
    """Follows which elements are open, much as a browser does. No step searches the stack."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.spans: list[tuple[Kind, range]] = []
        """The tokens, one at a time but for an inline element that is kept whole."""
        self.translated_tags: list[int] = []
        """The start tags whose attributes are to be translated."""
        self._stack = [_Element("", 0, 0)]
        self._depths: dict[str, list[int]] = defaultdict(list)  # by name, the innermost last
        self._last_translated = 0  # the start of the latest element whose content is translated
        for index, token in enumerate(tokens):
            if token.kind == "start":
                self._add(self._start(token, index), index)
            elif token.kind == "end":
                self._end(token, index)
            elif self._stack[-1].kept_from:
                self._add(Kind.BREAK, index)
            else:
                self._add(_OTHER_KINDS.get(token.kind, Kind.BREAK), index)

    def _start(self, tag: Token, index: int) -> Kind:
        for starts, ended, shields in _IMPLIED_ENDS:
            if tag.name in starts and (depth := self._depth(ended)) > self._depth(shields):
                self._close(depth)
        parent, depth = self._stack[-1], len(self._stack)
        is_wanted = _asks_for_translation(tag, inherited=not parent.kept_from)
        if is_wanted:
            self.translated_tags.append(index)
        is_in_sentence = tag.name in _INLINE and not parent.kept_from
        if tag.name in _VOID or tag.closes_itself():
            return Kind.EMPTY if is_in_sentence else Kind.BREAK

        self._depths[tag.name].append(depth)
        if not is_wanted or tag.name in _VERBATIM:
            self._stack.append(_Element(tag.name, index, parent.kept_from or depth))
            return Kind.BREAK  # until its end tag shows that it is whole
        self._stack.append(_Element(tag.name, index, 0))
        self._last_translated = index
        return Kind.OPEN if is_in_sentence else Kind.BREAK

    def _end(self, tag: Token, index: int) -> None:
        depth, kept_from = self._depth([tag.name]), self._stack[-1].kept_from
        element, is_inline = self._stack[depth], tag.name in _INLINE
        # In `<b><pre>x</b>y`, the `pre` goes on.
        is_shielded = is_inline and depth < kept_from and self._stack[kept_from].name not in _INLINE
        if not depth or is_shielded:
            self._add(Kind.BREAK, index)
            return
        self._close(depth)
        if is_inline and element.kept_from == depth and self._last_translated <= element.start:
            del self.spans[element.start - index :]
            self.spans.append((Kind.VERBATIM, range(element.start, index + 1)))
        elif is_inline and not element.kept_from and not self._stack[-1].kept_from:
            self._add(Kind.CLOSE, index)
        else:
            self._add(Kind.BREAK, index)

    def _add(self, kind: Kind, index: int) -> None:
        self.spans.append((kind, range(index, index + 1)))

    def _depth(self, names: Iterable[str]) -> int:
        """Of the innermost open element with one of the names, or 0."""
        return max((self._depths[name][-1] for name in names if self._depths[name]), default=0)

    def _close(self, depth: int) -> None:
        while len(self._stack) > depth:
            self._depths[self._stack.pop().name].pop()


def _asks_for_translation(tag: Token, inherited: bool) -> bool:
    if "notranslate" in (tag.value("class") or "").split():
        return False
    return {"no": False, "yes": True, "": True, None: inherited}.get(tag.value("translate"), inherited)
