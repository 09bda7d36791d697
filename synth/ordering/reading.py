"""Bags from files: plain lines, or CoNLL-U in which any tag, head or label may be left open."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from moses_ext.errors import TartibError, input_error
from moses_ext.feed import Feed, Pause
from synth.dependency.conllu import read_rows
from synth.ordering.bags import Bag, Contradiction, Unit

Bags = Iterable[str] | Iterable[Sequence[Unit]]

_Placed = tuple[int | list[int], str | Sequence[Unit]]  # a bag after its line, or those of its units

_NAME = "input"


def read_bags(bags: Feed[Any], max_words: int, refusals: list[TartibError]) -> Feed[Bag]:
    """`bags` are lines without their ends, or lists of units.

    A bag that cannot be ordered comes out empty, and its error is added to `refusals`.
    """

    def read(placed: _Placed) -> Bag:
        lines, bag = placed
        try:
            return Bag.of(bag, max_words) if isinstance(bag, str) else Bag(bag, max_words)
        except Contradiction as error:
            line = lines if isinstance(lines, int) else lines[error.unit]
            refusals.append(input_error(_NAME, line, error.problem, error.remedy))
            return Bag([])

    return Feed(_placed(bags)).map(read)


def _placed(bags: Feed[Any]) -> Iterator[_Placed | Pause]:
    """To tell the format, only blank lines and comments are read ahead."""
    head, fields = [], []
    for first in bags:
        head.append(first)
        if not isinstance(first, str):
            break
        if first.strip() and not first.startswith("#"):
            fields = first.split("\t")
            break
    lines = Feed(chain(head, bags.events)).numbered()
    # After CoNLL-U's own comments, a row that is malformed is an error, not a bag.
    is_marked = bool(fields) and any(line.startswith(("# sent_id", "# text =")) for line in head)
    if is_marked or (len(fields) == 10 and fields[0].partition("-")[0] in ("1", "0.1")):
        blocks = lines.grouped(lambda block: not block[-1][1].strip())  # each up to a blank line
        yield from blocks.flat_map(_conllu_bags).events
    else:
        yield from lines.events


def _conllu_bags(block: list[tuple[int, str]]) -> Iterator[_Placed]:
    numbers, lines = zip(*block, strict=True)
    for rows, _ in read_rows(lines, _NAME, numbers[0]):
        units = [
            Unit(row.word, _given(row.tag), None if row.head is None else row.head - 1, _given(row.label))
            for row in rows
        ]
        yield [row.line for row in rows], units


def _given(field: str) -> str | None:
    return None if field == "_" else field
