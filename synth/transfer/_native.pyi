from collections.abc import Sequence

from moses_ext.phrases._native import PairTable
from synth.dependency import Tree

class OptionTable(PairTable):
    def __init__(self, trees: Sequence[Tree], cohesive: bool, filter: float, all_scores: bool) -> None: ...

def analyse(tree: Tree, start: int, end: int, /) -> tuple[str, bool]: ...
