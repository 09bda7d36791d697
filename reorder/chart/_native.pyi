from collections.abc import Callable, Sequence
from typing import IO, overload

from moses_ext.text import Corpus, TextFile
from reorder.ccg import Category, Derivation

class Chart:
    """All derivations that mean what the given one means, packed by span. Spans exclude their end."""

    def __init__(self, derivation: Derivation, *, max_length: int = 7) -> None: ...
    def __len__(self) -> int: ...
    def categories(self, start: int, end: int) -> list[Category]:
        """Those of a span of at most `max_length` words in any derivation, type-raised ones included."""
    def labels(self, start: int, end: int) -> list[tuple[Category, int]]:
        """GETLABELS: labels that cover the span, each with its length in words."""

def list_labels(
    derivations: TextFile, max_length: int, threads: int, stream: IO[bytes]
) -> tuple[int, int, int, int]: ...

class DerivationBatch: ...

class LabelledBatch:
    def __init__(self, texts: Sequence[str], rows: bytes, /) -> None: ...

class MatchedDerivations:
    def __init__(self, corpus: Corpus, derivations: TextFile, /) -> None: ...
    def next_batch(self) -> DerivationBatch | None: ...

def label_batch(
    batch: DerivationBatch,
    max_length: int,
    supertagger: Callable[[list[list[str]]], Sequence[Sequence[str]]],
    /,
) -> LabelledBatch: ...

class SpanLabels:
    @overload
    def __init__(self, corpus: Corpus, max_length: int, scratch: str, /) -> None: ...
    @overload
    def __init__(self, corpus: Corpus, path: str, /) -> None: ...
    @property
    def _max_length(self) -> int: ...
    def _add(self, batch: LabelledBatch, /) -> None: ...
    def _finish(self) -> None: ...
    def save(self, stream: IO[bytes]) -> None: ...
    def labels(self, sentence: int, start: int, end: int) -> list[tuple[str, int]]:
        """GETLABELS: labels that cover the span, each with its length in words."""
    def supertags(self, sentence: int, start: int, end: int) -> list[tuple[str, int]]:
        """The same with one label for each word."""
    @property
    def spanning(self) -> int:
        """How many sentences have one tree."""
    @property
    def fragmented(self) -> int:
        """How many have several."""
    @property
    def failed(self) -> int:
        """How many have words but no derivation."""
