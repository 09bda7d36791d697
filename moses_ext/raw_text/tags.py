"""The inline tags of a line, as a tree of elements."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

_TAG = re.compile(
    r"""<(/?)(\w[\w:.-]*+)((?:\s++[\w:.@-]++(?:\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'|[^\s"'<>]+?(?=\s|/?>)))?+)*+)\s*+(/?)>
      | <!--[^<]*?-->""",
    re.VERBOSE,
)
_UNTRANSLATED = re.compile(r"""\btranslate\s*=\s*["']?no\b|\bnotranslate\b""", re.IGNORECASE)
_CODE = frozenset("code kbd samp tt var script style".split())  # noqa: SIM905
_VOID = frozenset("br hr img input wbr".split())  # noqa: SIM905
_BLOCKS = frozenset("blockquote br dd div dt h1 h2 h3 h4 h5 h6 hr li ol p table td th title tr ul".split())  # noqa: SIM905
_DEEPEST = 20  # deeper tags just stay where they are, which keeps the time linear


class Tag(NamedTuple):
    start: int
    end: int
    name: str = ""
    attributes: str = ""
    is_closing: bool = False


@dataclass
class Element:
    opening: Tag
    closing: Tag | None  # None for a tag that stands alone
    is_block: bool  # sentences end at its tags
    children: list["Element"] = field(default_factory=list)

    @property
    def tags(self) -> list[Tag]:
        return [self.opening, self.closing] if self.closing else [self.opening]


class Markup(NamedTuple):
    elements: list[Element]  # the outermost
    code: list[tuple[int, int]]  # the offsets of elements that are not to be translated, with their tags


def read_tags(line: str) -> Markup:
    """A tag like <name> that has no partner and no attributes is left in the text, as a placeholder."""
    markup = Markup([], [])
    if "<" not in line:
        return markup
    matches = list(_TAG.finditer(line))
    tags = [Tag(*found.span(), (found[2] or "").lower(), found[3] or "", bool(found[1])) for found in matches]
    alone = {n for n, tag in enumerate(tags) if matches[n][4] or not tag.name or tag.name in _VOID}
    partners = _partners(tags, alone)
    levels, position = [markup.elements], 0
    closers: list[int] = []
    for number, tag in enumerate(tags):
        if tag.start < position:
            continue
        closing = tags[partners[number]] if number in partners and not tag.is_closing else None
        if closers and closers[-1] == number:
            closers.pop()
            levels.pop()
        elif closing and (tag.name in _CODE or _UNTRANSLATED.search(tag.attributes)):
            position = closing.end
            markup.code.append((tag.start, position))
        elif closing and len(levels) <= _DEEPEST:
            levels[-1].append(Element(tag, closing, tag.name in _BLOCKS))
            levels.append(levels[-1][-1].children)
            closers.append(partners[number])
        elif number in partners or tag.name in _BLOCKS:
            levels[-1].append(Element(tag, None, True))
        elif number in alone or "=" in tag.attributes:
            levels[-1].append(Element(tag, None, False))
    return markup


def walk(elements: Sequence[Element]) -> Iterator[Element]:
    for element in elements:
        yield element
        yield from walk(element.children)


def _partners(tags: Sequence[Tag], alone: set[int]) -> dict[int, int]:
    """Of both opening and closing tags. Of two elements that cross, the one that opens first is kept."""
    partners: dict[int, int] = {}
    stack: list[int] = []
    open_names: Counter[str] = Counter()
    for number, tag in enumerate(tags):
        if number in alone:
            continue
        if not tag.is_closing:
            stack.append(number)
            open_names[tag.name] += 1
        while tag.is_closing and open_names[tag.name] and number not in partners:
            opener = stack.pop()
            open_names[tags[opener].name] -= 1
            if tags[opener].name == tag.name:
                partners |= {opener: number, number: opener}
    return partners
