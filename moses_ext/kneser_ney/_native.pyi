from collections.abc import Sequence
from typing import IO

from moses_ext.text import Corpus

MAX_ORDER: int

class Counts:
    @property
    def ngrams(self) -> int: ...
    @property
    def of_counts(self) -> list[int]: ...

class Estimator:
    def __init__(
        self, corpora: Sequence[Corpus], thresholds: Sequence[int], memory: int, threads: int, scratch: str
    ) -> None: ...
    @property
    def counts(self) -> list[Counts]: ...
    def write_arpa(self, discounts: Sequence[tuple[float, float, float]], stream: IO[bytes]) -> None: ...
