"""The settings of a synthesis system, and the moses.ini that it starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from moses_ext.decoder.writing import ini_text
from synth.transfer.extraction import OPTION_TABLE

WEIGHTS = "synthesis.bin"
SOURCE_PARSER = "source-parser.bin"

# The features that need no file, with their first weights.
_FEATURES = {
    "target-syntax": {"TargetSyntax": 1},
    "surface": {"SurfacePatterns": 1},
    "bilingual": {"BilingualSyntax": 1},
    "context": {"SourceContext": 1},
    "order": {"SourceOrder": 1, "Distortion": 0.3},
    "penalties": {"WordPenalty": -1, "PhrasePenalty": 0.2, "DroppedWords": 0, "InsertedWords": 0},
}
PARTS = (*_FEATURES, "lm", "tag-lm", "scores", "substitutes")
"""What a system can do without."""


@dataclass(frozen=True, kw_only=True)
class Recipe:
    heads: str = "content"
    heuristic: str = "grow-diag-final-and"
    max_length: int = 5
    cohesive: bool = False
    filter: float = 0.01
    smoothing: str | None = "kneser-ney"
    lm_order: int = 4
    search: str = "cube"
    pop_limit: int = 20
    distortion_limit: int = 0
    expansions: int = 200
    chart_factor: int = 16
    goal_ratio: float = 0.8
    epochs: int = 5
    folds: int = 10
    without: tuple[str, ...] = ()

    def has(self, part: str) -> bool:
        return part not in self.without


PRESETS = {"default": Recipe()}
PRESETS["paper"] = replace(
    PRESETS["default"],
    heads="function",
    heuristic="intersection",
    cohesive=True,
    filter=0.1,
    smoothing=None,
    search="best-first",
    folds=1,
    without=("context", "order", "penalties", "tag-lm", "scores", "substitutes"),
)


def initial_config(recipe: Recipe, language_models: Mapping[str, tuple[str, int]]) -> str:
    """`language_models` has the file and the factor of each, by its name."""
    features: list[str] = []
    weights: list[str] = []

    def add(kind: str, name: str, first: Sequence[float], arguments: str = "") -> None:
        features.append(f"{kind} name={name} {arguments}".strip())
        weights.extend([f"{name}= {' '.join(f'{weight:g}' for weight in first)}"] if first else [])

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

    search: dict[str, object] = {"distortion-limit": recipe.distortion_limit}
    if recipe.search == "cube":
        search |= {"search-algorithm": 1, "cube-pruning-pop-limit": recipe.pop_limit}
    else:
        search |= {"search-algorithm": "best-first", "cube-pruning-pop-limit": recipe.pop_limit}
        search |= {"expansions": recipe.expansions, "chart-factor": recipe.chart_factor}
        search |= {"goal-ratio": recipe.goal_ratio}
    settings = {name: [str(value)] for name, value in search.items()}
    return ini_text({"input-factors": ["0"], "mapping": ["0 T 0"], **settings, "feature": features, "weight": weights})
