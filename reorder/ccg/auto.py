"""Files of derivations in CCGbank's AUTO format."""

from collections.abc import Iterable, Iterator
from typing import IO

from moses_ext.text import TextFile
from reorder.ccg._native import AutoReader, Derivation, format_auto_entry
from reorder.ccg.formats import as_auto


def read_auto(file: TextFile) -> Iterator[Derivation]:
    """One derivation for each sentence. It is empty if the parse failed or the sentence's ID is left out.

    The file may also be XML, Prolog or supertagged text.
    """
    count = 0
    for sentence, derivation in read_numbered(file):
        yield from (Derivation() for _ in range(count, sentence))
        yield derivation
        count = sentence + 1


def read_numbered(file: TextFile) -> Iterator[tuple[int, Derivation]]:
    """Only the derivations that the file has, each with its sentence's number from 0."""
    with as_auto(file) as auto:
        yield from iter(AutoReader(auto).read, None)


def write_auto(derivations: Iterable[Derivation], stream: IO[bytes]) -> None:
    """Writes two lines for each derivation: a header with an ID counted from 1, and the derivation."""
    for sentence, derivation in enumerate(derivations):
        stream.write(format_auto_entry(sentence, derivation).encode())
