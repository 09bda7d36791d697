"""Writes a configuration as a moses.ini that stock decoders read too."""

import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from moses_ext.decoder.config import Config
from moses_ext.decoder.features import (
    Feature,
    FileFeature,
    LanguageModelFeature,
    ReorderingFeature,
    TableFeature,
)
from moses_ext.errors import input_error

_OUR_SWITCHES = ("cache-dir", "encoding", "max-sentence-length", "model-encoding")


def ini_text(sections: Mapping[str, Iterable[str]]) -> str:
    return "\n".join("\n".join([f"[{name}]", *lines, ""]) for name, lines in sections.items())


def config_text(config: Config) -> str:
    """Paths are written as they stand. Switches that Moses lacks are left out."""
    weights = [f"{f.name}= {' '.join(map(str, f.weights))}" for f in config.features if f.weights]
    switches = {name: values for name, values in config.switches.items() if name not in _OUR_SWITCHES}
    return ini_text(
        {
            "input-factors": ["0"],
            **switches,
            "mapping": [f"{path} T {table}" for path, table in enumerate(config.mapping)],
            "feature": [" ".join(_words(feature)) for feature in config.features],
            "weight": weights + [f"{name}= {weight}" for name, weight in config.sparse_weights.items()],
        }
    )


def check_path(path: Path) -> None:
    if set(str(path)) & set(" \t\n#="):
        raise input_error(path, None, "a moses.ini cannot hold a path with a space, # or =", "choose another")


def _words(feature: Feature) -> Iterator[str]:
    yield f"{feature.type} name={feature.name}"
    if isinstance(feature, FileFeature):
        check_path(feature.path)
        yield f"num-features={len(feature.weights)} path={feature.path}"
    if isinstance(feature, TableFeature):
        yield f"input-factor={_list(feature.input_factors)} output-factor={_list(feature.output_factors)}"
        yield f"table-limit={feature.table_limit}"
    elif isinstance(feature, ReorderingFeature):
        yield f"type={feature.model.name}-allff input-factor={feature.input_factor}"
        if feature.output_factor is not None:
            yield f"output-factor={feature.output_factor}"
        if feature.default_scores:
            yield f"default-scores={_list(f'{math.exp(score):g}' for score in feature.default_scores)}"
    elif isinstance(feature, LanguageModelFeature):
        yield f"factor={feature.factor}" + " oov-feature=1" * feature.counts_unknown
    if len(set(feature.tuneable)) > 1:
        yield f"tuneable-components={_list(map(int, feature.tuneable))}"
    elif feature.tuneable and feature.tuneable[0] == (feature.type == "UnknownWordPenalty"):
        yield f"tuneable={str(feature.tuneable[0]).lower()}"


def _list(values: Iterable[object]) -> str:
    return ",".join(map(str, values))
