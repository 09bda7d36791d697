"""Tells a file's format from its first lines, and converts it to AUTO as it is read."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from moses_ext.errors import TartibError, input_error
from moses_ext.text import Corpus, TextFile
from moses_ext.text.reading import Peeked, starts_xml
from reorder.ccg.formats.entries import Entry
from reorder.ccg.formats.placing import place
from reorder.ccg.formats.prolog import read_prolog
from reorder.ccg.formats.supertagged import is_comment, read_supertagged
from reorder.ccg.formats.xml import read_xml

_AUTO = ("ID=", "(<T ", "(<L ")
_PROLOG = re.compile(r"%(?!\|)|:-\s|ccg\(")
_STAND_IN = "<converted>"
_PLACE = re.compile(rf"{_STAND_IN}(?::(\d+))?")
_AUTO_ENDING = re.compile(r"end the file with a line ID=\d+$")


class _Format(NamedTuple):
    read: Callable[[TextFile], Iterator[Entry]]
    failure: str
    """How to write a failed parse."""


def _format(file: Peeked) -> _Format | None:
    line = _first_line(file)
    if starts_xml(line):
        return _Format(read_xml, "<ccg/>, or <sentence/> in Jigg's XML")
    if _PROLOG.match(line):
        return _Format(read_prolog, "ccg(N, failed). with the next number N")
    if line and not line.startswith(_AUTO) and all("|" in token[1:] for token in line.split()):
        return _Format(read_supertagged, "empty line")
    return None


def _first_line(file: Peeked) -> str:
    return next((line for line in file.head if not is_comment(line)), "")


def holds_derivations(file: Peeked) -> bool:
    return bool(_format(file)) or _first_line(file).startswith(_AUTO)


@contextmanager
def as_auto(file: TextFile, corpus: Corpus | None = None) -> Iterator[TextFile]:
    """The derivations of `file` in AUTO, to be read once. Errors about them get their lines in `file`.

    Give the `corpus` that they are of, if it is known.
    """
    peeked = Peeked(file)
    if not (found := _format(peeked)):
        if _first_line(peeked) and not any(line.startswith(_AUTO) for line in peeked.head):
            raise input_error(
                file.name,
                peeked.line_of(_first_line(peeked)),
                f"'{_first_line(peeked)[:40]}' is not a derivation",
                "give AUTO, the XML of C&C, depccg or Jigg, Prolog, or lines of word|POS|category",
            )
        yield peeked
        return
    entries = found.read(peeked)
    converted = _Converted(entries if corpus is None else place(entries, corpus))
    try:
        yield converted
    except TartibError as error:
        if not (at := _PLACE.match(str(error))):
            raise
        line = f":{converted.origins[(int(at[1]) - 1) // 2]}" if at[1] else ""
        rest = _AUTO_ENDING.sub(f"add for each one {found.failure}", str(error)[at.end() :])
        raise TartibError(file.name + line + rest) from None


class _Converted(TextFile):
    """Two lines for each entry."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        super().__init__(_STAND_IN)
        self._entries = entries
        self.origins = array("Q")

    def blocks(self) -> Iterator[bytes]:
        number = 0
        for entry in self._entries:
            number = number + 1 if entry.number is None else entry.number
            self.origins.append(entry.line)
            yield f"ID={number}\n{entry.derivation}\n".encode()
