"""Bags from files: plain lines, or CoNLL-U in which any tag, head or label may be left open."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from moses_ext.errors import input_error
from synth.dependency.conllu import read_rows
from synth.ordering.bags import Bag, Contradiction, Unit


def read_bags(bags: Iterable[str | Sequence[Unit]], name: str = "input") -> Iterator[Bag]:
    for number, bag in enumerate(bags, 1):
        try:
            yield Bag.of(bag.removesuffix("\n")) if isinstance(bag, str) else Bag(bag)
        except Contradiction as error:
            raise input_error(name, number, error.problem, error.remedy) from None


def read_conllu_bags(lines: Iterable[str], name: str = "input") -> Iterator[Bag]:
    for rows, _ in read_rows(lines, name):
        units = [
            Unit(row.word, _given(row.tag), None if row.head is None else row.head - 1, _given(row.label))
            for row in rows
        ]
        try:
            yield Bag(units)
        except Contradiction as error:
            raise input_error(name, rows[error.unit].line, error.problem, error.remedy) from None


def sniff(lines: Iterable[str]) -> tuple[bool, Iterator[str]]:
    """Whether the lines are CoNLL-U, and all of them again. It reads past only comments like `# text = a`."""
    rest, head = iter(lines), []
    for line in rest:
        head.append(line)
        if not line.startswith(("# sent_id", "# text =", "# new", "# global")):
            break
    fields = head[-1].split("\t") if head else []
    is_conllu = len(head) > 1 or (len(fields) == 10 and fields[0].partition("-")[0] == "1")
    return is_conllu, chain(head, rest)


def _given(field: str) -> str | None:
    return None if field == "_" else field
