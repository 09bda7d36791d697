from enum import Enum
from typing import IO

from moses_ext.lm._native import Model as LanguageModel
from moses_ext.text import TextFile

MAX_FACTORS: int
PHRASE_TABLE_VERSION: int
REORDERING_TABLE_VERSION: int

def compile_phrase_table(
    file: TextFile, scores: int, target_factors: int, scratch: str, stream: IO[bytes], /
) -> None: ...
def compile_reordering_table(
    file: TextFile, columns: int, has_target: bool, scratch: str, stream: IO[bytes], /
) -> None: ...

class PhraseTable:
    def __init__(self, path: str, /) -> None: ...

class ReorderingTable:
    def __init__(self, path: str, /) -> None: ...

class Reference(Enum):
    PHRASE = 0
    BLOCK = 1

class TableFeature:
    def __init__(
        self,
        table: PhraseTable,
        first: int,
        input_factors: tuple[int, ...],
        output_factors: tuple[int, ...],
        limit: int,
    ) -> None: ...

class LanguageModelFeature:
    def __init__(self, model: LanguageModel, first: int, factor: int, counts_unknown: bool) -> None: ...

class ReorderingFeature:
    def __init__(
        self,
        table: ReorderingTable,
        first: int,
        input_factor: int,
        output_factor: int | None,
        reference: Reference,
        backward: list[int] | None,
        forward: list[int] | None,
        default_scores: list[float],
    ) -> None: ...

class Model:
    def __init__(
        self,
        weights: list[float],
        tables: list[TableFeature],
        language_models: list[LanguageModelFeature],
        reorderings: list[ReorderingFeature],
        distortion: int | None,
        word_penalty: int | None,
        phrase_penalty: int | None,
        unknown_word_penalty: int | None,
    ) -> None: ...

class SearchOptions:
    def __init__(
        self,
        distortion_limit: int,
        max_phrase_length: int,
        stack_size: int,
        beam_width: float,
        cube_pruning: bool,
        pop_limit: int,
    ) -> None: ...

class OutputOptions:
    def __init__(self, nbest: int, distinct: bool, derivations: int, factors: tuple[int, ...]) -> None: ...

class TranslatedPhrase:
    start: int
    end: int
    orientation: int
    text: str
    factors: list[int]
    links: str
    unknown: bool

class Translation:
    text: str
    phrases: list[TranslatedPhrase]
    features: list[float]
    score: float

class Decoder:
    def __init__(self, model: Model, options: SearchOptions, /) -> None: ...
    def translate(self, sentence: list[list[str]], output: OutputOptions, /) -> list[Translation]: ...
