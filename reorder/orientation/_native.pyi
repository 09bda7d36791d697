from collections.abc import Sequence
from typing import IO

from moses_ext.phrases._native import AlignedCorpus, PairTable
from moses_ext.sorting._native import Job, SortedRecords
from reorder.chart.span_labels import SpanLabels

class PhraseTally:
    @property
    def instances(self) -> int: ...
    @property
    def words(self) -> int: ...

class LabelModel:
    def __init__(self, corpus: AlignedCorpus, labels: SpanLabels, supertags: bool, job: Job, /) -> None: ...

class LabelSums:
    @property
    def requests(self) -> int: ...
    @property
    def tallies(self) -> list[list[PhraseTally]]: ...

def write_label_table(labels: SpanLabels, events: SortedRecords, stream: IO[bytes], /) -> LabelSums: ...

class LabelledTable(PairTable):
    def __init__(self, models: Sequence[LabelModel], beta: float, job: Job, /) -> None: ...
