"""The one place that writes the lines of [feature] and [weight]."""

from collections.abc import Sequence
from pathlib import Path

from moses_ext.binarized.formats import written_path
from moses_ext.errors import input_error
from moses_ext.features.feature import Feature, FileFeature


def feature_line(feature: Feature) -> str:
    """Paths are written as they stand, and an argument that is None is left out."""
    arguments: dict[str, object] = {"name": feature.name}
    if isinstance(feature, FileFeature):
        arguments["num-features"] = len(feature.weights)
    for key, path in feature.files().items():
        check_path(path)
        arguments[key] = written_path(path)
    arguments |= feature.arguments()
    if len(set(feature.tuneable)) > 1:
        arguments["tuneable-components"] = feature.tuneable
    elif feature.tunes_sparse != feature.is_tuned:
        arguments["tuneable"] = str(feature.tunes_sparse).lower()
    words = (f"{key}={_text(value)}" for key, value in arguments.items() if value is not None)
    return " ".join([feature.written_type, *words])


def weight_line(name: str, weights: Sequence[float]) -> str:
    return " ".join([f"{name}=", *(repr(weight).removesuffix(".0") for weight in weights)])


def feature_sections(features: Sequence[Feature]) -> dict[str, list[str]]:
    return {
        "feature": [feature_line(feature) for feature in features],
        "weight": [weight_line(feature.name, feature.weights) for feature in features if feature.weights],
    }


def check_path(path: Path) -> None:
    if set(str(path)) & set(" \t\n#="):
        raise input_error(path, None, "a moses.ini cannot hold a path with a space, # or =", "choose another")


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    return str(int(value) if isinstance(value, bool) else value)
