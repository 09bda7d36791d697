from collections.abc import Sequence

from moses_ext.lm._native import Model

LONGEST_SPELLING: int

def mine_transliterations(
    pairs: Sequence[tuple[Sequence[int], Sequence[int]]], iterations: int, /
) -> list[list[int]]: ...

class Transliterator:
    def __init__(self, model: Model, units: Sequence[str], /) -> None: ...
    def spell(self, letters: Sequence[str], width: int, /) -> list[tuple[str, float]]: ...
