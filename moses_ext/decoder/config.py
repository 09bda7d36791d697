"""A moses.ini, read and checked. Nothing in it is ignored: what the decoder lacks is refused by name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from moses_ext.decoder.features import (
    Feature,
    LanguageModelFeature,
    ReorderingFeature,
    TableFeature,
    read_features,
    with_weights,
)
from moses_ext.decoder.ini import Section, Value, read_ini
from moses_ext.decoder.settings import Settings, read_settings
from moses_ext.errors import input_error
from moses_ext.text import StrPath


@dataclass(frozen=True)
class Config:
    features: Sequence[Feature]  # in the order of n-best lists
    tables: Sequence[TableFeature]  # those that translate
    settings: Settings


def read_config(path: StrPath, overrides: Mapping[str, Section] | None = None) -> Config:
    """`overrides` are switches, and take the place of the file's sections."""
    sections = read_ini(path) | dict(overrides or {})

    def take(name: str) -> list[Value]:
        return sections.pop(name).values if name in sections else []

    feature_lines, weight_lines, mapping = take("feature"), take("weight"), take("mapping")
    settings = read_settings(sections)
    features = with_weights(read_features(feature_lines, Path(path).parent), weight_lines)
    tables = [feature for feature in features if isinstance(feature, TableFeature)]
    if not tables:
        raise input_error(
            path, None, "there is no phrase table", "add a PhraseDictionaryMemory under [feature]"
        )
    config = Config(features, _mapped_tables(mapping, tables), settings)
    _check_factors(config)
    return config


def _mapped_tables(mapping: Sequence[Value], tables: Sequence[TableFeature]) -> list[TableFeature]:
    """Each decoding path must be one translation step."""
    paths: dict[int, TableFeature] = {}
    for line in mapping:
        words = line.words()
        if len(words) not in (2, 3) or words[-2].text not in ("T", "G"):
            raise line.error(f"'{line.text}' is not a decoding step", "write it like '0 T 0'")
        path = words[0].integer() if len(words) == 3 else 0
        if words[-2].text == "G" or path in paths:
            raise line.error(
                "paths of several steps are not supported", "put all factors in one phrase table"
            )
        paths[path] = tables[words[-1].integer(0, len(tables) - 1)]
    return list(paths.values()) or [tables[0]]


def _check_factors(config: Config) -> None:
    for table in config.tables:
        if missing := set(table.input_factors) - set(config.settings.input_factors):
            raise table.line.error(f"the input has no factor {min(missing)}", "add it under [input-factors]")
        for feature in config.features:
            if isinstance(feature, LanguageModelFeature):
                factor: int | None = feature.factor
            else:
                factor = feature.output_factor if isinstance(feature, ReorderingFeature) else None
            if factor is not None and factor not in table.output_factors:
                problem = f"{feature.name} reads factor {factor}, which {table.name} does not output"
                raise feature.line.error(problem, "correct the factor")
        if missing := set(config.settings.output_factors) - set(table.output_factors):
            raise table.line.error(f"there is no output factor {min(missing)}", "correct output-factors")
