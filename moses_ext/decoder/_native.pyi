from enum import Enum
from typing import IO

from moses_ext.lattice import Lattice
from moses_ext.lm._native import Model as LanguageModel
from moses_ext.text import TextFile

MAX_FACTORS: int
PHRASE_TABLE_VERSION: int
REORDERING_TABLE_VERSION: int

def compile_phrase_table(
    file: TextFile, scores: int, target_factors: int, delimiter: str, scratch: str, stream: IO[bytes], /
) -> None: ...
def compile_reordering_table(
    file: TextFile, columns: int, has_target: bool, scratch: str, stream: IO[bytes], /
) -> None: ...

class PhraseTable:
    def __init__(self, path: str, scores: int, trusted: bool, /) -> None: ...
    def __contains__(self, source: str, /) -> bool: ...
    def best_targets(self, source: str, most: int, /) -> list[tuple[str, list[float]]]: ...
    def targets(self, source: str, /) -> list[list[str]]: ...

class ReorderingTable:
    def __init__(self, path: str, columns: int, trusted: bool, /) -> None: ...
    def find(self, source: str, target: str, /) -> list[float]: ...

class Reference(Enum):
    PHRASE = 0
    BLOCK = 1

class TableFeature:
    def __init__(
        self,
        table: PhraseTable,
        name: str,
        first: int,
        score_count: int,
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
        sparse_weights: dict[str, float],
        tables: list[TableFeature],
        language_models: list[LanguageModelFeature],
        reorderings: list[ReorderingFeature],
        distortion: int | None,
        word_penalty: int | None,
        phrase_penalty: int | None,
        unknown_word_penalty: int | None,
        preordering: int | None,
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
        diversity: int,
        drop_unknown: bool,
    ) -> None: ...

class Range:
    def __init__(self, start: int, end: int, /) -> None: ...

class MarkedTranslation:
    def __init__(self, range: Range, text: str, probability: float, /) -> None: ...

class Markup(Enum):
    INCLUSIVE = 0
    EXCLUSIVE = 1
    CONSTRAINT = 2

class Guess:
    def __init__(self, source: str, text: str, values: list[tuple[int, float]], /) -> None: ...

class Precedence:
    def __init__(self, swaps: list[float], window: int, /) -> None: ...

class Sentence:
    def __init__(
        self,
        words: list[list[str]],
        marked: list[MarkedTranslation],
        markup: Markup,
        walls: list[int],
        zones: list[Range],
        guesses: list[list[Guess]],
        precedence: Precedence,
    ) -> None: ...

class ListOptions:
    def __init__(self, size: int, distinct: bool, derivations: int) -> None: ...

class Detail(Enum):
    NO_PHRASES = 0
    PHRASES = 1
    PHRASE_VALUES = 2

class OutputOptions:
    def __init__(
        self, lists: list[ListOptions], factors: tuple[int, ...], detail: Detail, search_graph: bool
    ) -> None: ...

class FeatureValues:
    dense: list[float]
    sparse: dict[str, float]
    score: float

class TranslatedPhrase:
    start: int
    end: int
    orientation: int
    text: str
    factors: list[int]
    links: str
    unknown: bool
    values: FeatureValues

class Translation:
    text: str
    phrases: list[TranslatedPhrase]
    values: FeatureValues

class Output:
    lists: list[list[Translation]]
    search_graph: Lattice
    is_empty: bool
    def columns(self) -> tuple[list[str], bytes, dict[int, dict[str, float]]]:
        """Of the first list: the texts, all dense values as floats, and any sparse ones by their places."""

class Decoder:
    def __init__(self, model: Model, options: SearchOptions, /) -> None: ...
    def translate(self, sentence: Sentence, wanted: OutputOptions, /) -> Output: ...
    def entries_within_limit(self, table: int, source: str, /) -> list[int]: ...
