"""The moses.ini of a freshly trained model. One that Moses could train has train-model.perl's weights."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from moses_ext.decoder.writing import new_config_text
from moses_ext.features.feature import Feature
from moses_ext.features.language_model import LanguageModelFeature
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.features.penalties import Distortion, PhrasePenalty, UnknownWordPenalty, WordPenalty
from moses_ext.features.phrase_table import TableFeature
from moses_ext.phrases.reordering import ReorderingModel
from moses_ext.phrases.tables import EXTENDED_TABLE
from reorder.features import Preordering
from reorder.orientation.decoration import ABSENT_FACTOR, LABEL_MODEL, feature_name
from tartib.model.registry import REGISTRY

# Rounded from tuned Urdu and Chinese systems.
_EXTENDED_WEIGHTS = (0.5, 0.3, 0.35, 0.2, 0)


def initial_features(
    *,
    lexical: Sequence[str],
    labels: Sequence[str],
    extended: bool,
    language_models: Sequence[str],
    supertag_lm: str | None,
    others: Mapping[str, str],
) -> list[Feature]:
    """`lexical` and `labels` name the reordering models, and `language_models` the LMs' files.

    `others` are the types of the features that have only a file, each with that.
    """
    # Pre-ordering takes over from distortion, and in part from the labels.
    preorders = Preordering.type in others
    features = [
        UnknownWordPenalty.new(),
        WordPenalty.new(),
        PhrasePenalty.new(weights=[0.6] if extended else None),
        _table(labels, extended),
    ]
    for index, name in enumerate(lexical):
        features.append(
            reordering_feature(f"LexicalReordering{index}", ReorderingModel.parse(name), name, 0.3, 0, 0)
        )
    for factor, name in enumerate(labels, 1):
        weight = 0.1 if preorders else 0.3
        features.append(
            reordering_feature(feature_name(name), LABEL_MODEL, name, weight, ABSENT_FACTOR, factor)
        )
    features.append(Distortion.new(weights=[0] if preorders else None))
    for index, file in enumerate(language_models):
        features.append(LanguageModelFeature.new(f"LM{index}", [0.5 / len(language_models)], path=Path(file)))
    if supertag_lm:
        factor = labels.index("supertag") + 1
        features.append(LanguageModelFeature.new("SupertagLM0", [0.1], path=Path(supertag_lm), factor=factor))
    types = {kind.type: kind for kind in REGISTRY.features}
    return features + [types[kind].new(path=Path(file)) for kind, file in others.items()]


def initial_config(features: Sequence[Feature], distortion_limit: int) -> str:
    return new_config_text(features, search_switches(distortion_limit))


def search_switches(distortion_limit: int) -> dict[str, int]:
    return {"distortion-limit": distortion_limit, "search-algorithm": 1, "cube-pruning-pop-limit": 400}


def _table(labels: Sequence[str], extended: bool) -> Feature:
    plain = EXTENDED_TABLE if extended else "phrase-table.gz"
    return TableFeature.new(
        "TranslationModel0",
        TableFeature.first_weights + (_EXTENDED_WEIGHTS if extended else ()),
        path=Path(f"phrase-table.{'+'.join(labels)}.gz" if labels else plain),
        output_factors=tuple(range(len(labels) + 1)),
    )


def reordering_feature(
    name: str, model: ReorderingModel, table: str, weight: float, source: int, target: int
) -> Feature:
    return ReorderingFeature.new(
        name,
        [weight] * model.score_count,
        path=Path(f"reordering-table.{table}.gz"),
        model=model,
        input_factor=source,
        output_factor=target if model.conditioning == "fe" else None,
    )
