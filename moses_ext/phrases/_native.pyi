from collections.abc import Sequence
from enum import Enum
from typing import IO

from moses_ext.text import Corpus, TextFile

LONGEST_PHRASE: int

class AlignedCorpus:
    def __init__(self, source: Corpus, target: Corpus, file: TextFile, scratch: str, /) -> None: ...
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

class Job:
    def __init__(self, memory: int, threads: int, scratch: str, /) -> None: ...

class LexicalTable:
    def __init__(self, corpus: AlignedCorpus, job: Job, f2e: IO[bytes], e2f: IO[bytes], /) -> None: ...

class Smoothing(Enum):
    NONE = 0
    GOOD_TURING = 1
    KNESER_NEY = 2

class Neighbours(Enum):
    WBE = 0
    PHRASE = 1
    HIER = 2

class PairTable: ...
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

def write_phrase_tables(
    corpus: AlignedCorpus,
    lexicon: LexicalTable,
    max_length: int,
    smoothing: Smoothing,
    extended: bool,
    tables: Sequence[PairTable],
    streams: list[IO[bytes]],
    job: Job,
    /,
) -> tuple[int, int, bool]: ...
