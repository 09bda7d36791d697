"""The types of feature and the switches that dependency synthesis adds to a moses.ini.

Its search scores these itself, in native/synthesis, so they have no half in the phrase-based decoder.
"""

from dataclasses import dataclass
from typing import ClassVar

from moses_ext.decoder.config import Config
from moses_ext.decoder.settings import (
    CUBE_PRUNING,
    STACKS,
    Settings,
    read_choice,
    read_integer,
    read_number,
    switch,
)
from moses_ext.features.feature import Feature, FileFeature
from moses_ext.ini import Section

BEST_FIRST = -1


class SynthesisFeature(Feature):
    first_weights: ClassVar[tuple[float, ...]] = (1,)


class DependencySynthesis(SynthesisFeature, FileFeature):
    type = "DependencySynthesis"


class SourceParser(SynthesisFeature, FileFeature):
    type = "SourceParser"
    first_weights = ()


class TargetSyntax(SynthesisFeature):
    type = "TargetSyntax"


class SurfacePatterns(SynthesisFeature):
    type = "SurfacePatterns"


class BilingualSyntax(SynthesisFeature):
    type = "BilingualSyntax"


class SourceContext(SynthesisFeature):
    type = "SourceContext"


class SourceOrder(SynthesisFeature):
    type = "SourceOrder"


class DroppedWords(SynthesisFeature):
    type = "DroppedWords"
    first_weights = (0,)


class InsertedWords(SynthesisFeature):
    type = "InsertedWords"
    first_weights = (0,)


FEATURES = (
    DependencySynthesis,
    SourceParser,
    TargetSyntax,
    SurfacePatterns,
    BilingualSyntax,
    SourceContext,
    SourceOrder,
    DroppedWords,
    InsertedWords,
)


@dataclass(frozen=True, kw_only=True)
class SynthesisSettings(Settings):
    search_algorithm: int = switch(
        STACKS,
        read_choice(
            {"0": STACKS, "1": CUBE_PRUNING, "best-first": BEST_FIRST}, "use 0 (stacks) or 1 (cube pruning)"
        ),
        "0 for stack search, 1 for cube pruning; for synthesis, also best-first.",
    )
    expansions: int = switch(200, read_integer(0), "L: hypotheses that best-first search expands; 0 for all.")
    chart_factor: int = switch(16, read_integer(0), "k: those it keeps for each source word; 0 for all.")
    goal_ratio: float = switch(
        0.8, read_number(0, 100), "β: target words that it needs for each source word."
    )
    joins_only: bool = switch(False, Section.flag, "For synthesis: LMs score only the n-grams across a join.")


def is_synthesis(config: Config) -> bool:
    """Whether the model is for the dependency-synthesis decoder, and not the phrase-based one."""
    return bool(config.of_type(SynthesisFeature))
