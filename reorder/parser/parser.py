"""Supertagging and parsing of tokenised text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple, TypeVar

import numpy as np

from moses_ext.resources import thread_count
from moses_ext.text import StrPath, restore, unescape
from reorder.ccg import Derivation
from reorder.network.layers import Floats
from reorder.parser.model import ENGLISH, Model
from reorder.parser.splitting import split_line
from reorder.parser.words import normalize

T = TypeVar("T")
Words = Sequence[str]

BATCH_WORDS = 5000  # for each thread: under a second of work, and a few megabytes


class Beams(NamedTuple):
    """The limits of the search; see native/parser/search.hpp."""

    tag_cost: float = 10
    edges_per_span: int = 16
    edges_per_word: int = 300


class Parse(NamedTuple):
    derivation: Derivation
    """Over all the words of the line: a tree for each of its sentences, or else the best fragments."""
    spanning: bool
    """Whether each sentence got one tree, with a category that the grammar accepts for a sentence."""


@dataclass
class ParseCounts:
    """Of lines."""

    spanning: int = 0
    fragmentary: int = 0
    empty: int = 0

    @property
    def lines(self) -> int:
        return self.spanning + self.fragmentary + self.empty

    def __str__(self) -> str:
        kinds = f"{self.spanning} spanning, {self.fragmentary} not, {self.empty} empty"
        return f"parsed {self.lines} lines: {kinds}"

    def add(self, parse: Parse) -> None:
        if parse.spanning:
            self.spanning += 1
        elif len(parse.derivation):
            self.fragmentary += 1
        else:
            self.empty += 1


class Parser:
    """A supertagger and parser, by default the English one that comes with Tartib.

    It takes lines as lists of tokens, in any letter case, escaped for Moses or not. Results do not depend on
    the number of threads or on which lines are given together.
    """

    def __init__(self, model: StrPath | None = None, *, threads: int | None = None) -> None:
        self._threads = thread_count(threads)
        self._model = Model.load(ENGLISH if model is None else model)

    def supertag(self, lines: Iterable[Words]) -> list[list[str]]:
        """Each word's likeliest category. They need not add up to a parse."""
        names = list(map(str, self._model.supertags))

        def tag(pieces: list[Words], costs: Floats) -> list[list[str]]:
            best = iter(costs.argmin(axis=1).tolist())
            return [[names[i] for i in islice(best, len(piece))] for piece in pieces]

        return [list(chain.from_iterable(tags)) for tags, _ in self._by_piece(lines, tag)]

    def multitag(self, lines: Iterable[Words], beta: float) -> list[list[list[str]]]:
        """For each word, the categories that are at least `beta` times as likely as its best."""
        names = list(map(str, self._model.supertags))

        def tag(pieces: list[Words], costs: Floats) -> list[list[list[str]]]:
            rows = iter(costs <= -np.log(beta))
            return [[[names[i] for i in row.nonzero()[0]] for row in islice(rows, len(p))] for p in pieces]

        return [list(chain.from_iterable(tags)) for tags, _ in self._by_piece(lines, tag)]

    def parse(self, lines: Iterable[Words]) -> Iterator[Parse]:
        """One result for each line, in order. It reads `lines` only a little ahead."""
        for parses, whole in self._by_piece(lines, self._search):
            trees = [tree for tree, _ in parses]
            spanning = whole and bool(parses) and all(spanning for _, spanning in parses)
            yield Parse(trees[0] if len(trees) == 1 else Derivation.join(trees), spanning)

    def _search(self, pieces: list[Words], costs: Floats) -> list[tuple[Derivation, bool]]:
        # A word on its own is no sentence: it keeps its best category, whether or not that is a root.
        lengths = np.array([len(piece) for piece in pieces])
        alone = np.repeat(lengths == 1, lengths)
        costs[alone] = np.where(costs[alone] > 0, np.inf, 0)
        return self._model.search.parse(pieces, costs, Beams(), self._threads)

    def _by_piece(
        self, lines: Iterable[Words], analyse: Callable[[list[Words], Floats], list[T]]
    ) -> Iterator[tuple[list[T], bool]]:
        """For each line, what `analyse` makes of its pieces, and whether those are all whole sentences."""
        size = BATCH_WORDS * self._threads
        for batch in word_batches(lines, size):
            splits = [list(split_line(list(map(_form, line)))) for line in batch]
            pieces = (line[p.start : p.end] for line, split in zip(batch, splits, strict=True) for p in split)
            results = chain.from_iterable(
                analyse(part, self._costs(part)) for part in word_batches(pieces, 2 * size)
            )
            for split in splits:
                yield list(islice(results, len(split))), all(piece.whole for piece in split)

    def _costs(self, pieces: list[Words]) -> Floats:
        return self._model.tag_costs([list(map(_form, piece)) for piece in pieces], self._threads)


@lru_cache(200_000)
def _form(word: str) -> str:
    return normalize(unescape(restore(word)))


def word_batches(lines: Iterable[Words], size: int) -> Iterator[list[Words]]:
    batch, words = [], 0
    for line in lines:
        batch.append(line)
        words += len(line) + 1
        if words >= size:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch
