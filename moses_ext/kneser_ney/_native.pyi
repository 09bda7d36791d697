from collections.abc import Sequence
from typing import IO

from moses_ext.sorting._native import Job, SortedRecords
from moses_ext.text import Corpus

MAX_ORDER: int

class Counts:
    @property
    def ngrams(self) -> int: ...
    @property
    def of_counts(self) -> list[int]: ...

def count_ngrams(
    corpora: Sequence[Corpus], order: int, part: int, parts: int, job: Job, /
) -> SortedRecords: ...

class Estimator:
    def __init__(
        self, corpora: Sequence[Corpus], counted: SortedRecords, thresholds: Sequence[int], job: Job, /
    ) -> None: ...
    @property
    def counts(self) -> list[Counts]: ...
    def write_arpa(self, discounts: Sequence[tuple[float, float, float]], stream: IO[bytes]) -> None: ...
