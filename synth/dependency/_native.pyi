from collections.abc import Callable, Sequence
from typing import IO

MOST_CLASSES: int

class Tree:
    """A sentence with its tags and labelled dependency tree. Each property makes a new list."""

    def __init__(
        self, words: Sequence[str], tags: Sequence[str], heads: Sequence[int], labels: Sequence[str]
    ) -> None: ...
    @property
    def words(self) -> list[str]: ...
    @property
    def tags(self) -> list[str]: ...
    @property
    def heads(self) -> list[int]:
        """Counted from 0; the root's is -1."""
    @property
    def labels(self) -> list[str]: ...
    def __len__(self) -> int: ...

def find_flaw(heads: Sequence[int]) -> tuple[int, str] | None: ...
def preorder(heads: Sequence[int]) -> list[int]: ...
def projectivize(tree: Tree) -> tuple[Tree, int]:
    """The tree with arcs lifted until none cross, and the number lifted."""

def with_function_heads(tree: Tree) -> Tree:
    """From UD to a projective tree headed by adpositions, auxiliaries, copulas and subordinators."""

class Clusters:
    def __init__(self, words: Sequence[str], coarse: Sequence[int], fine: Sequence[int]) -> None: ...

class Inventory:
    def __init__(
        self, language: str, tags: Sequence[str], labels: Sequence[str], clusters: Clusters
    ) -> None: ...

class Model:
    @staticmethod
    def load(path: str) -> Model: ...
    @property
    def language(self) -> str: ...
    def write(self, stream: IO[bytes]) -> None: ...
    def parse(self, words: Sequence[str], forms: Sequence[str]) -> Tree: ...

def train(
    trees: Sequence[Tree],
    inventory: Inventory,
    epochs: int,
    seed: int,
    threads: int,
    progress: Callable[[int, int], None],
) -> Model: ...
