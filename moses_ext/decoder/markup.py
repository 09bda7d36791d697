"""Moses' XML markup in the input: given translations, reordering walls and zones."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from moses_ext.errors import TartibError
from moses_ext.ini import Value
from moses_ext.text import split_words

_TAG = re.compile(r"(?=[/A-Za-z])(/?+)([^\s/]*+)(.*)", re.DOTALL)
_ATTRIBUTE = re.compile(r'(?<![\w-])([\w-]++)="((?:\\"|[^"])*)"')
_DEEPEST = 100
_UNSUPPORTED = ("update", "weight-overwrite", "coord", "dlt", "passthrough")


@dataclass
class MarkedLine:
    """Spans exclude their end, and a wall lies before its position."""

    tokens: list[str] = field(default_factory=list)
    translations: list[tuple[int, int, str, float]] = field(default_factory=list)
    walls: list[int] = field(default_factory=list)
    zones: list[tuple[int, int]] = field(default_factory=list)
    entities: dict[int, str] = field(default_factory=dict)  # by the position of their placeholders


@dataclass(frozen=True)
class MarkedInput(Value):
    """A sentence that has been read already. Its given translations are terms: each must be in the output."""

    marked: MarkedLine = field(default_factory=MarkedLine)
    refusal: TartibError | None = None  # for the decoder to raise, so that other lines are still translated


def read_markup(line: Value, brackets: tuple[str, str] = ("<", ">")) -> MarkedLine:
    marked = MarkedLine()
    open_tags: list[tuple[str, int, str]] = []
    longest = 0
    for text, inside in _pieces(line.text, *brackets):
        if not (tag := _TAG.match(inside)):  # as in 1 < 2 and 3 > 2, or a comment
            marked.tokens += split_words(text)
            continue
        closes, name, attributes = tag.groups()
        is_empty = attributes.rstrip().endswith("/")
        if not name or name in _UNSUPPORTED:
            raise line.error(f"the tag {text} is not supported", "remove it, or escape it as &lt; and &gt;")
        if not closes:
            open_tags.append((name, len(marked.tokens), attributes))
            if len(open_tags) > _DEEPEST:
                raise line.error(f"tags are nested more than {_DEEPEST} deep", "close those that should be")
        if closes or is_empty:
            if not open_tags or open_tags[-1][0] != name:
                raise line.error(f"{text} closes no tag of that name", "mend the markup")
            _, start, attributes = open_tags.pop()
            longest = max(longest, _add(marked, line, name, start, read_attributes(attributes)))
    if open_tags:
        raise line.error(f"<{open_tags[-1][0]}> is never closed", "close it, or escape it as &lt; and &gt;")
    if longest > len(marked.tokens):
        raise line.error(f"a span ends after the line's {len(marked.tokens)} words", "count words from 0")
    return marked


def _pieces(text: str, left: str, right: str) -> Iterator[tuple[str, str]]:
    """As in Moses, it is cut at each bracket and its partner. A piece comes with what its brackets hold."""
    position = 0
    while (start := text.find(left, position)) >= 0 and (end := text.find(right, start + len(left))) >= 0:
        yield text[position:start], ""
        position = end + len(right)
        yield text[start:position], text[start + len(left) : end]
    yield text[position:], ""


def _add(marked: MarkedLine, line: Value, name: str, start: int, attributes: dict[str, str]) -> int:
    """Adds the element that has just closed, and returns its end."""
    end = len(marked.tokens)
    if span := attributes.get("span"):
        first, _, last = span.partition("-")
        start = line.part(first).integer(0, len(line.text))
        end = line.part(last or first).integer(start, len(line.text)) + 1
    given = given_translations(line, name, attributes)
    if name == "wall":
        marked.walls += range(start, end + 1)
    elif name == "ne":
        if end != start + 1:
            raise line.error("<ne> must hold one word", "put only the placeholder inside it")
        marked.entities[start] = attributes.get("entity", "")
    elif name == "zone" and start == end:
        raise line.error(f"<{name}> spans no word", "put words inside it")
    elif name == "zone":
        marked.zones.append((start, end))
    elif start < end:  # Moses ignores a translation of no words
        marked.translations += [(start, end, text, probability) for text, probability in given]
    return end


def read_attributes(text: str) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(text))


def given_translations(line: Value, name: str, attributes: dict[str, str]) -> list[tuple[str, float]]:
    """Those of the element `name`, with their probabilities."""
    keys = (key for key in ("translation", "english") if attributes.get(key))
    texts = [text for key in keys for text in attributes[key].split("||")]
    probabilities = attributes["prob"].split("||") if attributes.get("prob") else ["1"] * len(texts)
    if len(probabilities) != len(texts):
        raise line.error(f"<{name}> has {len(texts)} translation(s)", "give one prob for each")
    pairs = zip(texts, probabilities, strict=True)
    return [(text, line.part(probability.strip()).number(0)) for text, probability in pairs]
