from typing import IO

from moses_ext.text import TextFile

MAX_FACTORS: int
PHRASE_TABLE_VERSION: int
REORDERING_TABLE_VERSION: int

def compile_phrase_table(
    file: TextFile,
    scores: int,
    target_factors: int,
    delimiter: str,
    quantize: bool,
    scratch: str,
    stream: IO[bytes],
    /,
) -> None: ...
def compile_reordering_table(
    file: TextFile, columns: int, has_target: bool, quantize: bool, scratch: str, stream: IO[bytes], /
) -> None: ...

class PhraseTable:
    def __contains__(self, source: str, /) -> bool: ...
    def best_targets(self, source: str, most: int, /) -> list[tuple[str, list[float]]]: ...
    def entries(self, source: str, /) -> list[tuple[str, list[float], str, str]]: ...
    def targets(self, source: str, /) -> list[list[str]]: ...

class PhraseIndex(PhraseTable):
    def __init__(self, path: str, scores: int, target_factors: int, trusted: bool, /) -> None: ...

class ReorderingTable:
    def find(self, source: str, target: str, /) -> list[float]: ...

class ReorderingIndex(ReorderingTable):
    def __init__(self, path: str, columns: int, has_target: bool, trusted: bool, /) -> None: ...

class UpdatedPhraseTable(PhraseTable):
    def __init__(self, trained: PhraseIndex, added: PhraseIndex, /) -> None: ...

class UpdatedReorderingTable(ReorderingTable):
    def __init__(self, trained: ReorderingIndex, added: ReorderingIndex, /) -> None: ...
