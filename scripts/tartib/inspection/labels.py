"""Which labels swap most?"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

from moses_ext.errors import TartibError, input_error
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.text import StrPath, restore
from reorder.orientation import collapse_microtags
from tartib.inspection.arguments import check_count
from tartib.inspection.factors import count_factors
from tartib.inspection.system import Orientations, System, open_system
from tartib.pipeline.progress import progress_bar

Direction = Literal["backward", "forward"]

_UNKNOWN = "UNK"  # the label that has the prior


@dataclass(frozen=True, kw_only=True)
class LabelOrientations:
    labels: list[str]
    entries: int
    """The lines of the phrase table that have these labels."""
    orientations: Orientations


@dataclass(frozen=True, kw_only=True)
class LabelRanking:
    """Of one label model."""

    model: str
    prior: Orientations
    """Over all phrases."""
    ranked: list[LabelOrientations]


def inspect_labels(
    model: StrPath,
    *,
    orientation: str = "swap",
    direction: Direction = "backward",
    top: int = 15,
    among: int = 100,
) -> list[LabelRanking]:
    """For each label model, the `top` label sequences by p(`orientation` | labels).

    Only the `among` commonest compete: the tables have no counts, and a rare label's probability is noise.
    """
    check_count(top, "--top")
    check_count(among, "--among")
    with open_system(model) as system:
        if not system.label_models:
            raise input_error(model, None, "has no label model", "use one from tartib train --reordering ccg")
        for feature in system.label_models.values():
            if orientation not in (names := feature.model.orientation_names):
                raise TartibError(
                    f"{feature.name} has no orientation '{orientation}'; give {' or '.join(names)}"
                )
            if not {"backward": feature.model.backward, "forward": feature.model.forward}.get(direction):
                raise TartibError(f"{feature.name} has no direction '{direction}'; give another --direction")
        return [
            replace(ranking, ranked=ranking.ranked[:top])
            for ranking in rank_labels(system, among, orientation, direction)
        ]


def rank_labels(
    system: System, among: int, orientation: str = "swap", direction: Direction = "backward"
) -> list[LabelRanking]:
    """A label model that lacks the orientation or the direction is ranked by its entries."""
    rankings = []
    with progress_bar():
        counted = count_factors(system, {f.output_factor or 0 for f in system.label_models.values()})
    for name, feature in system.label_models.items():
        totals: Counter[tuple[str, ...]] = Counter()
        spelling = {}
        for microtags, count in counted[feature.output_factor or 0].items():
            labels = tuple(collapse_microtags(map(restore, microtags.split(" "))))
            totals[labels] += count
            spelling[labels] = microtags  # all lengths have the same probabilities
        rows = [
            LabelOrientations(labels=list(labels), entries=count, orientations=found)
            for labels, count in totals.most_common(among)
            if (found := _look_up(system, feature, spelling[labels]))
        ]
        rows.sort(key=lambda row: -row.orientations.get(direction, {}).get(orientation, 0))
        rankings.append(LabelRanking(model=name, prior=_look_up(system, feature, _UNKNOWN), ranked=rows))
    return rankings


def _look_up(system: System, feature: ReorderingFeature, microtags: str) -> Orientations:
    return system.orientations(feature, "", {feature.output_factor or 0: [microtags]})
