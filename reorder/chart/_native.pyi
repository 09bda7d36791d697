from collections.abc import Callable, Sequence
from typing import IO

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

class SpanLabels:
    """The labels of all spans of up to `max_length` words in `corpus`, kept on disk in the folder `scratch`.

    `derivations` is an AUTO file for the same sentences. Those whose parse failed are passed in batches to
    `supertagger`, which returns a category for each word. Labels are spelled so as to be safe as factors.
    """

    def __init__(
        self,
        corpus: Corpus,
        derivations: TextFile,
        *,
        supertagger: Callable[[list[list[str]]], Sequence[Sequence[str]]],
        scratch: str,
        max_length: int = 7,
        threads: int = 1,
    ) -> None: ...
    @staticmethod
    def load(corpus: Corpus, path: str, *, scratch: str) -> SpanLabels:
        """Reads what `save` wrote for the same corpus."""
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
