"""Interpolates the phrase probabilities of several corpora, to fit the phrase pairs of dev (Sennrich 2012).

A *part* is the plain table of one corpus. All tables here are Tartib's own, so their lines are sorted by
their bytes. They are read side by side, and only the lines of one source phrase are in memory.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from moses_ext.mixture.weights import fit_weights
from moses_ext.text import TextFile

_SEPARATOR = " ||| "
_LABELS = re.compile(r"\|[^ ]*")
_ABSENT = (0.0, 0.0)


class TableWeights(NamedTuple):
    """Each has a weight for each part."""

    inverse: list[float]  # for p(f|e)
    direct: list[float]  # for p(e|f)


class _Line(NamedTuple):
    fields: list[str]
    in_parts: list[tuple[float, float]]  # the pair's p(f|e) and p(e|f) in each


def fit_table_weights(parts: Sequence[TextFile], dev: TextFile) -> TableWeights | None:
    """`dev` is the table of held-out pairs. There are no weights if the parts have none of its entries."""
    known = [line for line in _beside(dev, parts) if any(each != _ABSENT for each in line.in_parts)]
    if not known:
        return None
    counts = [round(float(line.fields[4].split()[2])) for line in known]
    probabilities = np.repeat([line.in_parts for line in known], counts, axis=0)
    return TableWeights(*(fit_weights(probabilities[..., direction]).tolist() for direction in (0, 1)))


def interpolated_lines(whole: TextFile, parts: Sequence[TextFile], weights: TableWeights) -> Iterator[str]:
    """`whole` is a table of all the corpora, which may have labels and more scores, and may be pruned.

    Only its two phrase probabilities change. A part that lacks a pair gives it 0.
    """
    for fields, in_parts in _beside(whole, parts):
        inverse = direct = 0.0
        for part, (p_inverse, p_direct) in enumerate(in_parts):
            inverse += weights.inverse[part] * p_inverse
            direct += weights.direct[part] * p_direct
        _, lexical, _, others = fields[2].split(" ", 3)
        fields[2] = f"{inverse:.6g} {lexical} {direct:.6g} {others}"
        yield _SEPARATOR.join(fields)


def _beside(table: TextFile, parts: Sequence[TextFile]) -> Iterator[_Line]:
    readers = list(map(_PartReader, parts))
    for source, lines in _by_source(table):
        translations = [reader.translations(source) for reader in readers]
        for fields in lines:
            target = _LABELS.sub("", fields[1])
            yield _Line(fields, [known.get(target, _ABSENT) for known in translations])


def _by_source(table: TextFile) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The separator is part of a source phrase, since it took part in the sorting."""
    lines = (line.split(_SEPARATOR, 4) for line in table.lines())
    return groupby(lines, lambda fields: fields[0] + _SEPARATOR)


class _PartReader:
    def __init__(self, part: TextFile) -> None:
        self._groups = _by_source(part)
        self._next = next(self._groups, None)

    def translations(self, source: str) -> dict[str, tuple[float, float]]:
        """Each call must have a later `source` than the last."""
        while self._next and self._next[0] < source:
            self._next = next(self._groups, None)
        if not self._next or self._next[0] != source:
            return {}
        found = {}
        for fields in self._next[1]:
            scores = fields[2].split(" ")
            found[fields[1]] = float(scores[0]), float(scores[2])
        return found
