from collections.abc import Sequence
from typing import IO

from moses_ext.decoder._native import MarkedTranslation, Output, OutputOptions
from moses_ext.features._native import LanguageModel, Table
from synth.dependency import Tree

class Weights:
    @staticmethod
    def load(path: str, /) -> Weights: ...
    def write(self, stream: IO[bytes], /) -> None: ...
    def dense(self, count: int, /) -> list[float]: ...

class Model:
    def __init__(
        self,
        weights: list[float],
        places: list[int],
        table: Table,
        language_models: list[LanguageModel],
        sparse: Weights,
        joins_only: bool,
    ) -> None: ...

class SearchOptions:
    def __init__(
        self,
        best_first: bool,
        pop_limit: int,
        gap_limit: int,
        expansions: int,
        chart_factor: int,
        goal_ratio: float,
    ) -> None: ...

class Decoder:
    pieces_without_goal: int
    def __init__(self, model: Model, options: SearchOptions, /) -> None: ...
    def translate(
        self, pieces: Sequence[Tree], terms: Sequence[Sequence[MarkedTranslation]], wanted: OutputOptions, /
    ) -> Output: ...

class Trainer:
    def __init__(self, dense_weights: list[float], /) -> None: ...
    @staticmethod
    def load(path: str, /) -> Trainer: ...
    def write(self, stream: IO[bytes], /) -> None: ...
    def averaged(self) -> Weights: ...
    def learn(
        self,
        model: Model,
        options: SearchOptions,
        substitutes: bool,
        pairs: Sequence[tuple[Tree, Tree]],
        threads: int,
        /,
    ) -> tuple[int, int]: ...
