from collections.abc import Sequence

from reorder.ccg import Category, Derivation
from reorder.parser.network import Floats, Ints

NAT: int
MAX_WORDS: int

class Network:
    def __init__(
        self, lstms: Sequence[tuple[Floats, Floats, Floats]], weights: Floats, bias: Floats
    ) -> None: ...
    def tag(self, inputs: Floats, lengths: Sequence[int], threads: int, costs: Floats) -> None: ...

class Search:
    def __init__(self, categories: Sequence[Category], rules: Ints) -> None: ...
    def parse(
        self, sentences: Sequence[Sequence[str]], costs: Floats, beams: tuple[float, int, int], threads: int
    ) -> list[tuple[Derivation, bool]]: ...
