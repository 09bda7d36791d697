"""The settings of a synthesis system, and its moses.ini."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from moses_ext.decoder.writing import new_config_text
from moses_ext.errors import TartibError
from moses_ext.features.feature import Feature, rounded
from moses_ext.features.language_model import LanguageModelFeature
from moses_ext.features.penalties import Distortion, PhrasePenalty, WordPenalty
from moses_ext.features.phrase_table import TableFeature
from moses_ext.phrases.tables import TableOptions
from synth import features
from synth.dependency.heads import HeadStyle, head_style
from synth.transfer.extraction import OPTION_TABLE, TransferOptions

WEIGHTS = "synthesis.bin"
SOURCE_PARSER = "source-parser.bin"
TAG_LM_ORDER = 5

Search = Literal["cube", "best-first"]

# The features that need no file, by the part of the model that they belong to.
_FEATURES: dict[str, tuple[type[Feature], ...]] = {
    "target-syntax": (features.TargetSyntax,),
    "surface": (features.SurfacePatterns,),
    "bilingual": (features.BilingualSyntax,),
    "context": (features.SourceContext,),
    "order": (features.SourceOrder, Distortion),
    "penalties": (WordPenalty, PhrasePenalty, features.DroppedWords, features.InsertedWords),
}
_PARTS = (*_FEATURES, "lm", "tag-lm", "scores", "substitutes")
_RANGES = {
    "filter": (0, 1),
    "pop_limit": (1, 100_000),
    "training_pop_limit": (1, 100_000),
    "distortion_limit": (-1, 1000),
    "expansions": (1, 100_000),
    "chart_factor": (1, 100_000),
    "goal_ratio": (0, 100),
    "epochs": (1, 1000),
    "folds": (1, 100),
    "max_pairs": (1, math.inf),
}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The options of `tartib synth train` that a preset gives. A bad value raises TartibError."""

    heads: HeadStyle = "content"
    heuristic: str = "grow-diag-final-and"
    max_length: int = 5
    cohesive: bool = False
    filter: float = 0.01
    smoothing: str | None = "kneser-ney"
    lm_order: int = 4
    search: Search = "cube"
    pop_limit: int = 50
    training_pop_limit: int = 20
    distortion_limit: int = 0
    expansions: int = 200
    chart_factor: int = 16
    goal_ratio: float = 0.8
    epochs: int = 4
    folds: int = 10
    max_pairs: int = 50_000
    without: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        head_style(self.heads)
        if self.search not in ("cube", "best-first"):
            raise TartibError(
                f"there is no search '{self.search}'; give --search cube or --search best-first"
            )
        for name, (least, most) in _RANGES.items():
            if not least <= (value := getattr(self, name)) <= most:
                allowed = f"{least} or more" if most == math.inf else f"a number from {least} to {most}"
                raise TartibError(f"--{name.replace('_', '-')} cannot be {value}; give {allowed}")
        for part in self.without:
            if part not in _PARTS:
                raise TartibError(
                    f"the model has no part '{part}'; give --without some of {', '.join(_PARTS)}"
                )

    def has(self, part: str) -> bool:
        return part not in self.without

    def transfer(self, threads: int | None, memory: int | str) -> TransferOptions:
        tables = TableOptions(
            reordering=[],
            max_length=self.max_length,
            smoothing=self.smoothing,
            threads=threads,
            memory=memory,
        )
        return TransferOptions(
            tables=tables, cohesive=self.cohesive, filter=self.filter, all_scores=self.has("scores")
        )


_PRESETS = {
    "default": Recipe(),
    "paper": Recipe(
        heads="function",
        heuristic="intersect",
        cohesive=True,
        filter=0.1,
        smoothing=None,
        search="best-first",
        folds=1,
        without=("context", "order", "penalties", "tag-lm", "scores", "substitutes"),
    ),
}


def choose_recipe(preset: str, without: str | Sequence[str], **changes: Any) -> Recipe:
    """The `preset` with the `changes` that are not None, and also without those parts."""
    if preset not in _PRESETS:
        raise TartibError(f"there is no preset '{preset}'; give --preset {' or '.join(_PRESETS)}")
    parts = {part.strip() for part in (without.split(",") if isinstance(without, str) else without)} - {""}
    given = {name: value for name, value in changes.items() if value is not None}
    return replace(_PRESETS[preset], without=tuple(sorted(parts.union(_PRESETS[preset].without))), **given)


def features_of(
    recipe: Recipe, language_models: Mapping[str, tuple[str, int]], learned: Mapping[str, Sequence[float]]
) -> list[Feature]:
    """`language_models` has the file and the factor of each, by its name.

    Features without `learned` weights get those that training sets out from.
    """
    table_weights = [0.2] * 5 if recipe.has("scores") else [0.5]
    found: list[Feature] = [
        TableFeature.new(
            "TranslationModel0", table_weights, path=Path(OPTION_TABLE), output_factors=(0, 1, 2, 3)
        ),
        features.SourceParser.new(path=Path(SOURCE_PARSER)),
        features.DependencySynthesis.new(path=Path(WEIGHTS)),
    ]
    found += (kind.new() for part, kinds in _FEATURES.items() if recipe.has(part) for kind in kinds)
    word_models = sum(factor == 0 for _, factor in language_models.values())
    for name, (file, factor) in language_models.items():
        weight = 0.1 if factor else 0.5 / word_models
        found.append(LanguageModelFeature.new(name, [weight], path=Path(file), factor=factor))
    return [replace(f, weights=rounded(learned.get(f.name, f.weights))) for f in found]


def config_of(recipe: Recipe, model: Sequence[Feature]) -> str:
    search: dict[str, object] = {
        "search-algorithm": 1 if recipe.search == "cube" else recipe.search,
        "cube-pruning-pop-limit": recipe.pop_limit,
        "distortion-limit": recipe.distortion_limit,
        "expansions": recipe.expansions,
        "chart-factor": recipe.chart_factor,
        "goal-ratio": recipe.goal_ratio,
    }
    if recipe.search == "best-first":  # where a word's own cost would keep rare words off the chart
        search["joins-only"] = "true"
    return new_config_text(model, search)
