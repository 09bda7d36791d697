"""Bags from files: plain lines, or CoNLL-U in which any tag, head or label may be left open."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from moses_ext.errors import TartibError, input_error
from synth.dependency.conllu import read_rows
from synth.ordering.bags import Bag, Contradiction, Unit

Bags = Iterable[str] | Iterable[Sequence[Unit]]

_NAME = "input"


def read_bags(bags: Bags, max_words: int, refusals: list[TartibError]) -> Iterator[Bag]:
    """A bag that cannot be ordered comes out empty, and its error is added to `refusals`."""
    for bag, lines in _numbered(bags):
        try:
            yield Bag.of(bag.removesuffix("\n"), max_words) if isinstance(bag, str) else Bag(bag, max_words)
        except Contradiction as error:
            line = lines if isinstance(lines, int) else lines[error.unit]
            refusals.append(input_error(_NAME, line, error.problem, error.remedy))
            yield Bag([])


def _numbered(bags: Bags) -> Iterator[tuple[str | Sequence[Unit], int | list[int]]]:
    """Each with its line, or with those of its units. Only blank lines and comments are read ahead."""
    rest: Iterator[Any] = iter(bags)
    head, fields = [], []
    for first in rest:
        head.append(first)
        if not isinstance(first, str):
            break
        if first.strip() and not first.startswith("#"):
            fields = first.split("\t")
            break
    lines = chain(head, rest)
    # After CoNLL-U's own comments, a row that is malformed is an error, not a bag.
    is_marked = bool(fields) and any(line.startswith(("# sent_id", "# text =")) for line in head)
    if not is_marked and not (len(fields) == 10 and fields[0].partition("-")[0] in ("1", "0.1")):
        yield from ((bag, number) for number, bag in enumerate(lines, 1))
        return
    for rows, _ in read_rows(lines, _NAME):
        units = [
            Unit(row.word, _given(row.tag), None if row.head is None else row.head - 1, _given(row.label))
            for row in rows
        ]
        yield units, [row.line for row in rows]


def _given(field: str) -> str | None:
    return None if field == "_" else field
