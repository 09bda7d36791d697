from collections.abc import Callable, Sequence
from enum import Enum
from typing import IO

from moses_ext.lattice import Lattice
from moses_ext.lm._native import Model
from moses_ext.text import Corpus
from reorder.network.layers import Floats

INDEX_VERSION: int
WINDOW: int
SITUATIONS: int

class Kind:
    def __init__(self, words: Sequence[str], copies: int, /) -> None: ...

class Pruning:
    def __init__(self, beam: int, width: float, first_row: int) -> None: ...

class GridOptions:
    def __init__(
        self,
        pruning: Pruning,
        parse_first: bool,
        starts_sentence: bool,
        ends_sentence: bool,
        future_cost: bool = True,
    ) -> None: ...

def expand_grid(
    bag: Sequence[Kind], phrases: Sequence[Sequence[int]], model: Model, options: GridOptions, /
) -> Lattice: ...
def compile_index(text: Corpus, stream: IO[bytes], /) -> None: ...

class NgramIndex:
    def __init__(self, path: str, trusted: bool, /) -> None: ...
    def phrases(self, bag: Sequence[Kind], /) -> list[list[int]]: ...

def rescore(
    parts: Sequence[Lattice], model: Model, index: NgramIndex, weight: float, pruning: Pruning, /
) -> Lattice: ...
def match_reference(parts: Sequence[Lattice], reference: Sequence[str], pruning: Pruning, /) -> Lattice: ...

class Weights:
    @staticmethod
    def load(path: str, /) -> Weights: ...
    def write(self, stream: IO[bytes], /) -> None: ...
    def values(self) -> list[float]: ...
    def learned_lm_weights(self) -> list[float]: ...

class Update(Enum):
    PERCEPTRON = 0
    MARGIN = 1
    LIKELIHOOD = 2

class Trainer:
    def __init__(self, bits: int, dense: Sequence[float], /) -> None: ...
    @staticmethod
    def load(path: str, /) -> Trainer: ...
    def write(self, stream: IO[bytes], /) -> None: ...
    def averaged(self) -> Weights: ...

def windows(heads: Sequence[int], /) -> list[int]: ...
def situations(length: int, is_question: bool, /) -> list[int]: ...

class ShiftNetwork:
    def __init__(self, embeddings: Floats, input: Floats, situations: Floats, output: Floats, /) -> None: ...

class Token:
    def __init__(
        self,
        form: str,
        word: str,
        ending: str,
        rows: Sequence[int],
        tags: Sequence[int],
        head: int,
        label: str,
        glued: bool,
        twin: int,
        /,
    ) -> None: ...

class Linearization:
    tokens: list[int]
    tags: list[int]
    heads: list[int]
    score: float
    def __init__(self, tokens: Sequence[int], tags: Sequence[int], heads: Sequence[int], /) -> None: ...

class TransitionModel:
    def __init__(
        self,
        language_models: Sequence[Model],
        look_ahead: bool,
        generative: bool,
        extended: bool,
        foreign: bool = False,
        network: ShiftNetwork | None = None,
        template_share: float = 1,
        network_share: float = 0,
        future_cost_weight: float = 0,
    ) -> None: ...
    def linearize(
        self,
        weights: Weights,
        bag: Sequence[Token],
        beam: int,
        count: int,
        fusion: Callable[[list[list[int]]], list[list[float]]] | None = None,
    ) -> list[Linearization]: ...
    def score(self, weights: Weights, bag: Sequence[Token], actions: Sequence[Sequence[int]], /) -> float: ...
    def learn(
        self,
        trainer: Trainer,
        examples: Sequence[tuple[Sequence[Token], Linearization]],
        beam: int,
        update: Update,
        threads: int,
        /,
    ) -> int: ...

class Rule:
    def __init__(self, left: int, right: int, parent: int, head: int, /) -> None: ...

class Rules:
    def __init__(self, rules: Sequence[Rule], /) -> None: ...

class Leaf:
    def __init__(
        self,
        forms: Sequence[str],
        words: Sequence[str],
        tags: Sequence[str],
        categories: Sequence[int],
        copies: int,
        /,
    ) -> None: ...

class Node:
    children: int
    category: int
    head: int
    def __init__(self, children: int, category: int, head: int, /) -> None: ...

class Derivation:
    nodes: list[Node]
    score: float
    def __init__(self, nodes: Sequence[Node], /) -> None: ...

class Joining:
    def __init__(self, beam: int, edge_weight: float, piece_penalty: float) -> None: ...

class CcgModel:
    def __init__(
        self, rules: Rules, language_models: Sequence[Model], lm_weights: Sequence[float] | None, scaled: bool
    ) -> None: ...
    def generate(
        self,
        weights: Weights,
        bag: Sequence[Leaf],
        steps: int,
        seconds: float,
        joining: Joining,
        count: int,
        /,
    ) -> list[Derivation]: ...
    def score(self, weights: Weights, bag: Sequence[Leaf], derivation: Derivation, /) -> float: ...
    def learn(
        self,
        trainer: Trainer,
        examples: Sequence[tuple[Sequence[Leaf], Derivation]],
        update: Update,
        expands_wrong: bool,
        /,
    ) -> int: ...
