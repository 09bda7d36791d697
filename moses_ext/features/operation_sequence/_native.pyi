from typing import IO

from moses_ext.features._native import Factory
from moses_ext.lm._native import Model
from moses_ext.phrases._native import AlignedCorpus

def operation_sequence(
    name: str, first: int, model: Model, input_factor: int, output_factor: int, has_counts: bool, /
) -> Factory: ...
def write_operations(corpus: AlignedCorpus, stream: IO[bytes], /) -> None: ...
