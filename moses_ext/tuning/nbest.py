"""N-best lists, in memory and in Moses' format."""

from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from moses_ext.errors import input_error
from moses_ext.text import StrPath, TextFile, restore

Values = Mapping[str, Sequence[float]]
"""Feature values or weights by name. A sparse feature has one number, and may be left out if that is 0."""


class Candidate(NamedTuple):
    text: str
    features: Values


@dataclass(frozen=True)
class CandidateTable:
    """An n-best list by columns, which costs no Python work for each candidate."""

    sizes: Mapping[str, int]
    """The dense features in order, with their numbers of values."""
    texts: Sequence[str]
    dense: "array[float]"
    """Row after row."""
    sparse: Mapping[int, Mapping[str, float]]
    """By the rows that have any."""


Candidates = Sequence[Candidate] | CandidateTable


def read_nbest(path: StrPath) -> Iterator[list[Candidate]]:
    """The candidates of sentence 0, of sentence 1, and so on. Fields after the features are ignored."""
    file = TextFile(path)
    entries = (_read_entry(line, file.name, number) for number, line in enumerate(file.lines(), 1))
    expected = lines_read = 0
    for sentence, group in groupby(entries, itemgetter(0)):
        if sentence != expected:
            problem = f"sentence {sentence} comes where sentence {expected} should"
            raise input_error(file.name, lines_read + 1, problem, "list every sentence, in order from 0")
        candidates = [candidate for _, candidate in group]
        expected, lines_read = expected + 1, lines_read + len(candidates)
        yield candidates
    if not lines_read:
        raise input_error(file.name, None, "the n-best list is empty", "decode again")


def _read_entry(line: str, name: str, number: int) -> tuple[int, Candidate]:
    features: dict[str, list[float]] = {}
    try:
        sentence, text, scores, *_ = line.split("|||")
        values = None
        for word in filter(None, scores.split(" ")):
            if word[-1] == "=":
                values = features[word[:-1]] = []
            elif values is None:
                raise ValueError
            else:
                values.append(float(word))
        return int(sentence), Candidate(restore(text.strip(" ")), features)
    except ValueError:
        raise input_error(
            name, number, "this is not an n-best entry", "write it like '0 ||| text ||| LM0= -9.2 ||| -4.6'"
        ) from None
