"""The lines of a phrase table as text, for tools that rewrite it."""

import math
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from moses_ext.errors import input_error
from moses_ext.tables._native import PhraseTable
from moses_ext.text import TextFile, split_words


class TableLine(NamedTuple):
    source: str
    target: str
    rest: str  # all that follows the second |||
    number: int  # counted from 1

    def factor(self, position: int) -> str:
        """The target with only that part of each word."""
        return " ".join(token.split("|")[position] for token in split_words(self.target))


def read_table(file: TextFile, sources: Container[str] | None = None) -> Iterator[TableLine]:
    """With `sources`, only the lines of those phrases."""
    for number, line in enumerate(file.lines(), 1):
        if len(fields := line.split("|||", 2)) == 3:
            source = fields[0].strip(" \t")
            if sources is None or source in sources:
                yield TableLine(source, " ".join(split_words(fields[1])), fields[2], number)
        elif line.strip():
            raise input_error(file.name, number, "expected 'source ||| target ||| scores'", "mend the line")


def query_table(table: PhraseTable, sources: Iterable[str]) -> Iterator[TableLine]:
    """The lines of those phrases, for a table that has no text. They have no counts, and no numbers."""
    for source in sources:
        for target, scores, links, sparse_scores in table.entries(source):
            probabilities = " ".join(f"{math.exp(score):.7g}" for score in scores)
            sparse = f" ||| ||| {sparse_scores}" if sparse_scores else ""
            yield TableLine(source, target, f" {probabilities} ||| {links}{sparse}", 0)


def read_links(text: str) -> list[tuple[int, int]]:
    """The field like `0-0 1-2` of a line that has been checked, in order."""
    pairs = (link.partition("-") for link in split_words(text))
    return sorted({(int(source), int(target)) for source, _, target in pairs})
