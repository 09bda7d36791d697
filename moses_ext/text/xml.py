"""The one XML reader. It streams, opens no DTD, and expands only XML's own five entities."""

import re
from collections.abc import Container, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from moses_ext.errors import TartibError, input_error
from moses_ext.text.reading import TextFile

_PIECE = 1 << 16  # of a file that is all on one line
_LONGEST_TAG = 1 << 20  # characters; expat reads an unfinished one again with each piece
DEEPEST = 1000
_PROLOG = re.compile(
    r"(?:\s++|<\?[^>]*+>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[[^\]]*+\]\s*+)?>)*+", re.DOTALL | re.IGNORECASE
)


def without_prolog(text: str) -> str:
    """From the root element on, if `text` begins a document."""
    prolog = _PROLOG.match(text)
    return text[prolog.end() :] if prolog else text


def root_of(text: str) -> str | None:
    """The tag that `text` begins with after any prolog, without its prefix."""
    root = re.match(r"<(?:\w++:)?(\w++)[\s>]", without_prolog(text) + "\n")
    return root[1] if root else None


def read_elements(
    file: TextFile, tags: Container[str], *, starts: Container[str] = ()
) -> Iterator[tuple[int, Element]]:
    """The outermost elements with these `tags`, each with its first line. Documents may be concatenated.

    Those around them that are among `starts` come as they begin, empty. A tag loses the root's prefix.
    """
    document = None
    for number, line in enumerate(file.lines(), 1):
        if document is None or document.is_closed:
            if not line.strip():
                continue
            document, line = _Document(file.name, tags, starts), line.lstrip()
        line += "\n"
        for start in range(0, len(line), _PIECE):
            yield from document.feed(line[start : start + _PIECE], number)
    if document and document.depth:
        yield from document.feed("", number)


class _Document:
    def __init__(self, name: str, tags: Container[str], starts: Container[str]) -> None:
        self._name, self._tags, self._starts = name, tags, starts
        self._prefix = ""  # of a namespace, as in <xlf:xliff>
        self.depth, self.is_closed = 0, False
        self._line = 0
        self._pending = 0  # the characters that have come since the parser last moved on
        self._builder: TreeBuilder | None = None  # of the wanted element that is open
        self._opened_at = (0, 0)  # its line and depth
        self._found: list[tuple[int, Element]] = []
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def feed(self, text: str, line: int) -> list[tuple[int, Element]]:
        """The elements that end in `text`. Empty text is the end of the file."""
        self._line, self._found = line, []
        position = self._parser.CurrentByteIndex
        try:
            self._parser.Parse(text, not text)
        except expat.ExpatError as error:
            if not text:
                raise self._error("the XML is cut short", "copy or make the file again") from None
            problem = f"not well-formed XML ({expat.errors.messages[error.code].split('(')[-1].strip(')')})"
            raise self._error(problem, "repair it; in text, write & as &amp; and < as &lt;") from None
        self._pending = self._pending + len(text) if self._parser.CurrentByteIndex == position else 0
        if self._pending > _LONGEST_TAG:
            raise self._error("a tag or comment has over a million characters", "close it, or shorten it")
        return self._found

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self.depth:
            self._prefix = tag[: tag.find(":") + 1]
        tag = tag.removeprefix(self._prefix)
        if self._builder is None and tag in self._starts:
            self._found.append((self._line, Element(tag, attributes)))
        if self._builder is None and tag in self._tags:
            self._builder, self._opened_at = TreeBuilder(), (self._line, self.depth)
        if self._builder:
            self._builder.start(tag, attributes)
        self.depth += 1
        if self.depth > DEEPEST:
            raise self._error(f"elements are nested more than {DEEPEST} deep", "close those that should be")

    def _end(self, tag: str) -> None:
        self.depth -= 1
        self.is_closed = self.depth == 0
        if self._builder:
            element, (line, depth) = self._builder.end(tag.removeprefix(self._prefix)), self._opened_at
            if self.depth == depth:
                self._found.append((line, element))
                self._builder = None

    def _text(self, text: str) -> None:
        if self._builder:
            self._builder.data(text)

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._error(f"the entity '{name}' is not one of XML's own", "write its text in its place")

    def _error(self, problem: str, remedy: str) -> TartibError:
        return input_error(self._name, self._line, problem, remedy)
