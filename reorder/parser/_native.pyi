from collections.abc import Sequence

from reorder.ccg import Category, Derivation
from reorder.network.layers import Floats, Ints

NAT: int
MAX_WORDS: int

class Search:
    def __init__(self, categories: Sequence[Category], rules: Ints) -> None: ...
    def parse(
        self, sentences: Sequence[Sequence[str]], costs: Floats, beams: tuple[float, int, int], threads: int
    ) -> list[tuple[Derivation, bool]]: ...
