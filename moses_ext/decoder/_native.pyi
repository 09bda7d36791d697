from array import array
from collections.abc import Sequence
from enum import Enum

from moses_ext.features._native import Factory, Table, Weights
from moses_ext.lattice import Lattice

class DecodingStep:
    def __init__(self, table: Table, generates: bool, factors_so_far: list[int]) -> None: ...

class Path:
    def __init__(self, steps: list[DecodingStep], backs_off: bool) -> None: ...

class Model:
    def __init__(self, weights: Weights, paths: list[Path], features: list[Factory]) -> None: ...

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
    TERMS = 3

class Guess:
    def __init__(self, stand_in: list[str], text: str, values: list[tuple[int, float]], /) -> None: ...

class Arc:
    def __init__(self, range: Range, values: list[tuple[int, float]], /) -> None: ...

class Sentence:
    def __init__(
        self,
        words: list[list[str]],
        marked: list[MarkedTranslation],
        markup: Markup,
        walls: list[int],
        zones: list[Range],
        guesses: list[list[Guess]],
    ) -> None: ...
    def set_arcs(self, arcs: list[Arc], is_confusion_network: bool) -> None: ...
    def annotate(self, feature: str, values: array[float], /) -> None: ...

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
    def __init__(self, dense: list[float], sparse: dict[str, float], score: float, /) -> None: ...

class TranslatedPhrase:
    start: int
    end: int
    orientation: int
    text: str
    factors: list[int]
    links: str
    unknown: bool
    values: FeatureValues
    def __init__(
        self,
        start: int,
        end: int,
        orientation: int,
        text: str,
        factors: list[int],
        links: str,
        unknown: bool,
        values: FeatureValues,
        /,
    ) -> None: ...

class Translation:
    text: str
    phrases: list[TranslatedPhrase]
    input_path: str
    values: FeatureValues
    is_proposed: bool
    def __init__(
        self, text: str, phrases: list[TranslatedPhrase], values: FeatureValues, is_proposed: bool, /
    ) -> None: ...

class Output:
    lists: list[list[Translation]]
    search_graph: Lattice
    is_empty: bool
    def first_list(self) -> list[Translation]:
        """A copy, which the next four leave alone."""
    def propose(self, text: str, links: str, source_length: int, /) -> None:
        """Adds a translation to the end of the first list."""
    def rescore(self, first: int, weights: Sequence[float], values: array[float], /) -> None:
        """Adds a row of `values` to each entry of the first list, from the place `first`, and sorts it."""
    def keep(self, places: Sequence[int], /) -> None:
        """Leaves only these entries in the first list."""
    def cut(self, sizes: Sequence[int], /) -> None:
        """Makes the lists of these sizes from the start of the first."""
    def columns(self) -> tuple[list[str], bytes, dict[int, dict[str, float]]]:
        """Of the first list: the texts, all dense values as floats, and any sparse ones by their places."""

class Decoder:
    def __init__(self, model: Model, options: SearchOptions, /) -> None: ...
    def translate(self, sentence: Sentence, wanted: OutputOptions, /) -> Output: ...
    def phrase_pairs(self, sentence: Sentence, /) -> list[tuple[int, int, str, str]]: ...
    def entries_within_limit(self, table: int, source: list[list[str]], /) -> list[int]: ...
