"""The settings of a synthesis system, and its moses.ini."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from moses_ext.decoder.writing import ini_text
from moses_ext.errors import TartibError
from moses_ext.phrases.tables import TableOptions
from synth.dependency.heads import HeadStyle, head_style
from synth.transfer.extraction import OPTION_TABLE, TransferOptions

WEIGHTS = "synthesis.bin"
SOURCE_PARSER = "source-parser.bin"
TAG_LM_ORDER = 5

Search = Literal["cube", "best-first"]

# The features that need no file, with their first weights.
_FEATURES: dict[str, dict[str, float]] = {
    "target-syntax": {"TargetSyntax": 1},
    "surface": {"SurfacePatterns": 1},
    "bilingual": {"BilingualSyntax": 1},
    "context": {"SourceContext": 1},
    "order": {"SourceOrder": 1, "Distortion": 0.3},
    "penalties": {"WordPenalty": -1, "PhrasePenalty": 0.2, "DroppedWords": 0, "InsertedWords": 0},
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
    """The options of `tartib synth train` that a preset gives. Making one checks it."""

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


def config_of(
    recipe: Recipe, language_models: Mapping[str, tuple[str, int]], learned: Mapping[str, Sequence[float]]
) -> str:
    """`language_models` has the file and the factor of each, by its name.

    Features without `learned` weights get those that training sets out from.
    """
    features: list[str] = []
    weights: list[str] = []

    def add(kind: str, name: str, first: Sequence[float], arguments: str = "") -> None:
        features.append(f"{kind} name={name} {arguments}".strip())
        if first:
            weights.append(f"{name}= {' '.join(f'{weight:g}' for weight in learned.get(name, first))}")

    scores = 5 if recipe.has("scores") else 1
    arguments = f"num-features={scores} path={OPTION_TABLE} input-factor=0 output-factor=0,1,2,3"
    add("PhraseDictionaryMemory", "TranslationModel0", [0.2] * 5 if scores > 1 else [0.5], arguments)
    add("SourceParser", "SourceParser0", [], f"path={SOURCE_PARSER}")
    add("DependencySynthesis", "DependencySynthesis0", [1], f"path={WEIGHTS}")
    for part, kinds in _FEATURES.items():
        for kind, weight in kinds.items() if recipe.has(part) else ():
            add(kind, f"{kind}0", [weight])
    word_models = sum(factor == 0 for _, factor in language_models.values())
    for name, (file, factor) in language_models.items():
        add("KENLM", name, [0.1 if factor else 0.5 / word_models], f"factor={factor} path={file}")

    search = {
        "search-algorithm": 1 if recipe.search == "cube" else recipe.search,
        "cube-pruning-pop-limit": recipe.pop_limit,
        "distortion-limit": recipe.distortion_limit,
        "expansions": recipe.expansions,
        "chart-factor": recipe.chart_factor,
        "goal-ratio": recipe.goal_ratio,
    }
    settings = {name: [str(value)] for name, value in search.items()}
    return ini_text(
        {"input-factors": ["0"], "mapping": ["0 T 0"], **settings, "feature": features, "weight": weights}
    )
