from collections.abc import Mapping, Sequence
from enum import Enum

from moses_ext.lm._native import Model
from moses_ext.tables._native import PhraseTable, ReorderingTable

class Factory: ...

class Weights:
    def __init__(self, dense: Sequence[float], sparse: Mapping[str, float]) -> None: ...

class Table:
    def __init__(
        self,
        entries: PhraseTable | None,
        name: str,
        first: int,
        score_count: int,
        input_factors: Sequence[int],
        output_factors: Sequence[int],
        limit: int,
        components: Sequence[Table],
        shares: Sequence[Sequence[float]],
    ) -> None: ...

class LanguageModel:
    def __init__(
        self, model: Model, first: int, factor: int, counts_unknown: bool, unknown_offset: float
    ) -> None: ...

class Reference(Enum):
    PHRASE = 0
    BLOCK = 1

class ReorderingModel:
    def __init__(
        self,
        table: ReorderingTable,
        first: int,
        input_factor: int,
        output_factor: int | None,
        reference: Reference,
        columns: Sequence[Sequence[int] | None],
        default_scores: Sequence[float],
    ) -> None: ...

def phrase_penalty(name: str, first: int, /) -> Factory: ...
def word_penalty(name: str, first: int, /) -> Factory: ...
def unknown_word_penalty(name: str, first: int, /) -> Factory: ...
def distortion(name: str, first: int, /) -> Factory: ...
def lattice_distortion(name: str, first: int, /) -> Factory: ...
def early_distortion(name: str, first: int, /) -> Factory: ...
def table_scores(name: str, first: int, /) -> Factory: ...
def language_models(name: str, first: int, models: Sequence[LanguageModel], /) -> Factory: ...
def lexical_reordering(name: str, first: int, models: Sequence[ReorderingModel], /) -> Factory: ...
def tabulated_phrases(name: str, first: int, size: int, /) -> Factory: ...
def tabulated_jumps(name: str, first: int, size: int, /) -> Factory: ...
def tabulated_word_pairs(name: str, first: int, size: int, /) -> Factory: ...
