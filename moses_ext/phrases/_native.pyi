from collections.abc import Sequence
from enum import Enum
from typing import IO

from moses_ext.sorting._native import Job, SortedRecords
from moses_ext.text import Corpus, TextFile

LONGEST_PHRASE: int

class AlignedCorpus:
    def __init__(self, source: Corpus, target: Corpus, file: TextFile, scratch: str, /) -> None: ...
    @staticmethod
    def _load(source: Corpus, target: Corpus, path: str, /) -> AlignedCorpus: ...
    def _save(self, stream: IO[bytes], /) -> None: ...
    def _check_links(self) -> None: ...
    @property
    def source(self) -> Corpus: ...
    @property
    def target(self) -> Corpus: ...
    @property
    def name(self) -> str: ...
    @property
    def skipped(self) -> int: ...
    def links(self, sentence: int, /) -> list[tuple[int, int]]: ...
    def __len__(self) -> int: ...

def oriented_pairs(
    corpus: AlignedCorpus, sentence: int, max_length: int, /
) -> list[tuple[tuple[int, int], tuple[int, int], tuple[int, int | None, int, int | None]]]:
    """The source and target range of each phrase pair, and its orientations in the order of mslr.

    They are backward and forward against phrases, then against blocks. The last phrase has no forward one.
    """

class TablePruning:
    def __init__(
        self,
        least_scores: Sequence[float],
        most: int,
        least_significance: float,
        instances: int,
        spared: Sequence[int],
        /,
    ) -> None: ...

class LexicalTable:
    def __init__(self, corpus: AlignedCorpus, job: Job, f2e: IO[bytes], e2f: IO[bytes], /) -> None: ...
    @staticmethod
    def load(path: str, /) -> LexicalTable: ...
    def save(self, stream: IO[bytes], /) -> None: ...

class RecordRange: ...

class CountsOfCounts:
    @property
    def pairs(self) -> int: ...
    def add(self, other: CountsOfCounts, /) -> None: ...

class PhraseProbability:
    def __init__(self, smoothing: Smoothing, counts: CountsOfCounts, /) -> None: ...
    @property
    def fell_back(self) -> bool: ...

class Smoothing(Enum):
    NONE = 0
    GOOD_TURING = 1
    KNESER_NEY = 2

class Neighbours(Enum):
    WBE = 0
    PHRASE = 1
    HIER = 2

class PairTable:
    def finish(self) -> list[SortedRecords]: ...

class ExtendedTable(PairTable): ...

class ReorderingTable(PairTable):
    def __init__(
        self,
        neighbours: Neighbours,
        columns: Sequence[int],
        backward: bool,
        forward: bool,
        by_target: bool,
        /,
    ) -> None: ...

class Trainer:
    def __init__(self, corpus: AlignedCorpus, job: Job, /) -> None: ...
    def extract(
        self, first: int, last: int, max_length: int, tables: Sequence[PairTable], /
    ) -> tuple[SortedRecords, int]: ...
    def target_ranges(self, by_target: SortedRecords, /) -> list[RecordRange]: ...
    def count_targets(
        self, by_target: SortedRecords, ranges: Sequence[RecordRange], /
    ) -> tuple[SortedRecords, CountsOfCounts]: ...
    def source_ranges(self, by_source: SortedRecords, /) -> list[RecordRange]: ...
    def score(
        self,
        by_source: SortedRecords,
        ranges: Sequence[RecordRange],
        lexicon: LexicalTable,
        probability: PhraseProbability,
        pruning: TablePruning,
        extended: bool,
        tables: Sequence[PairTable],
        streams: list[IO[bytes]],
        /,
    ) -> int: ...
