"""HTML cut into tokens as browsers cut it (HTML Standard, 13.2.5). Joined, the tokens are the page again.

`html.parser` does not say where an attribute is, and in some releases takes quadratic time on broken pages.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

_SPACE = r"\t\n\f\r "
_KEY = rf"[^{_SPACE}/>][^{_SPACE}/>=]*+"
_EQUALS = rf"[{_SPACE}]*+=[{_SPACE}]*+"
_VALUE = rf"""(?:"[^"]*+"?|'[^']*+'?|[^{_SPACE}>]*+)"""
_ATTRIBUTE = re.compile(rf"(?P<key>{_KEY})(?:{_EQUALS}(?P<value>{_VALUE}))?")
# What is not closed runs to the end of the page, so nothing is read twice.
_MARKUP = re.compile(
    rf"""(?P<comment><!--(?:-?>|.*?(?:--!?>|\Z)))
    | <(?P<slash>/?)(?P<name>[a-zA-Z][^{_SPACE}/>]*+)(?:[{_SPACE}/]|{_KEY}(?:{_EQUALS}{_VALUE})?)*(?P<end>>?)
    | <!\[CDATA\[.*?(?:\]\]>|\Z)
    | <\?php.*?(?:\?>|\Z)
    | <[!?/][^>]*+>?""",
    re.VERBOSE | re.DOTALL,
)
_RAW_TEXT_ENDS = {
    name: re.compile(rf"</{name}[{_SPACE}/>]", re.IGNORECASE | re.ASCII)
    for name in ("title", "textarea", "style", "xmp", "iframe", "noembed", "noframes")
}
_SCRIPT_MARKS = re.compile(rf"<!(?=--)|-->|</?script(?=[{_SPACE}/>])", re.IGNORECASE | re.ASCII)


class Attribute(NamedTuple):
    value: str
    """Without its quotes, and with its character references as typed."""
    start: int
    """Of the value in its tag."""
    quote: str


class Token(NamedTuple):
    kind: Literal["text", "start", "end", "comment", "unfinished", "other"]
    source: str
    line: int
    name: str = ""

    def attributes(self) -> dict[str, Attribute]:
        """Of a start tag, by their names in lower case. Of two with one name, the first counts."""
        attributes: dict[str, Attribute] = {}
        for found in _ATTRIBUTE.finditer(self.source, 1 + len(self.name)):
            value = found["value"] or ""
            quote = value[0] if value.startswith(('"', "'")) else ""
            start = found.end() - len(value) + len(quote)
            attributes.setdefault(found["key"].lower(), Attribute(value.strip(quote), start, quote))
        return attributes

    def value(self, key: str) -> str | None:
        """Of an attribute that holds keywords, so in lower case."""
        attribute = self.attributes().get(key)
        return None if attribute is None else attribute.value.strip().lower()

    def closes_itself(self) -> bool:
        """As in XHTML and SVG. The slash of `<a href=/help/>` belongs to the address."""
        if not self.source.endswith("/>") or (self.name == "script" and not self.value("src")):
            return False
        ends = (attribute.start + len(attribute.value) for attribute in self.attributes().values())
        return len(self.source) - 1 not in ends


def tokenize_html(page: str) -> Iterator[Token]:
    start, line = 0, 1
    text_end = 0  # of raw text, in which nothing is markup
    while start < len(page):
        found = _MARKUP.search(page, max(start, text_end))
        if (end := found.start() if found else len(page)) > start:
            yield Token("text", page[start:end], line)
            line += page.count("\n", start, end)
        if not found:
            return
        yield (token := _markup_token(found, line))
        line += token.source.count("\n")
        start = found.end()
        if token.kind == "start":
            text_end = _raw_text_end(token, page, start)


def _markup_token(found: re.Match[str], line: int) -> Token:
    if found["comment"]:
        return Token("comment" if found[0].endswith(("-->", "--!>")) else "unfinished", found[0], line)
    if not found["name"]:
        return Token("other", found[0], line)
    if not found["end"]:
        return Token("unfinished", found[0], line)
    name = found["name"].lower() if found["name"].isascii() else found["name"]
    return Token("end" if found["slash"] else "start", found[0], line, name)


def _raw_text_end(tag: Token, page: str, start: int) -> int:
    if tag.closes_itself():
        return start
    if tag.name == "script":
        return _script_end(page, start)
    if tag.name in _RAW_TEXT_ENDS:
        found = _RAW_TEXT_ENDS[tag.name].search(page, start)
        return found.start() if found else len(page)
    return len(page) if tag.name == "plaintext" else start


def _script_end(page: str, start: int) -> int:
    """Inside `<!--`, a script may write another script, whose end tag does not end this one."""
    in_comment = in_inner_script = False
    for found in _SCRIPT_MARKS.finditer(page, start):
        match found[0].lower():
            case "<!":
                in_comment = True
            case "-->":
                in_comment = in_inner_script = False
            case "<script":
                in_inner_script = in_comment
            case _ if in_inner_script:
                in_inner_script = False
            case _:
                return found.start()
    return len(page)
