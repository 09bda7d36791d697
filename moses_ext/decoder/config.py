"""A moses.ini, read and checked. What would change the result, and the decoder lacks, is refused by name."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, TypeVar

from moses_ext.decoder.old_format import convert_old_format
from moses_ext.decoder.settings import Settings, read_settings
from moses_ext.decoder.weights import apply_weights, named_in, read_weight_file
from moses_ext.errors import input_error
from moses_ext.features.feature import CacheFor, Feature, FileFeature, Loader, sparse_weights_of
from moses_ext.features.penalties import Distortion
from moses_ext.features.phrase_table import TableFeature
from moses_ext.features.registry import FEATURES, FeatureTypes, read_features
from moses_ext.ini import Section, Value, read_ini
from moses_ext.text import StrPath, TextFile

_Feature = TypeVar("_Feature", bound=Feature)

# The sections that describe the model. All others are settings.
MODEL_SECTIONS = {
    "feature": "The features, one to a value.",
    "feature-overwrite": "Changes to features, like 'LM0 path=other.arpa'.",
    "mapping": "The phrase tables that translate, like '0 T 0'.",
    "weight": "The weights, like 'LM0= 0.5'.",
    "weight-file": "A file of sparse weights, like 'TM0_key 0.5'.",
    "weight-overwrite": "Changes to weights, like 'LM0= 0.5 TM0= 0.2 x x 0.1'.",
}
_OUTPUT_SWITCHES = ("alignment-output-file", "cache-dir", "n-best-list", "output-search-graph")


class Registry(NamedTuple):
    """All that a configuration may hold. A package that builds on this one gives a larger registry."""

    features: FeatureTypes
    settings: type[Settings]


BASE = Registry(FEATURES, Settings)


@dataclass(frozen=True)
class Config:
    feature_types: FeatureTypes  # those of the registry
    features: Sequence[Feature]  # in the order of n-best lists
    sparse_weights: Mapping[str, float]
    mapping: Sequence[int]  # the phrase tables that translate, by their number
    settings: Settings
    switches: Mapping[str, Sequence[str]]  # the settings as they were written
    unweighted: Sequence[str] = ()  # the tuneable features that were given no weights
    outputs: Sequence[Value] = ()  # the paths that the settings would have written

    @property
    def tables(self) -> list[TableFeature]:
        tables = self.of_type(TableFeature)
        return [tables[index] for index in self.mapping]

    def of_type(self, kind: type[_Feature]) -> list[_Feature]:
        return [feature for feature in self.features if isinstance(feature, kind)]

    def loader(self, cache_for: CacheFor = lambda _: None) -> Loader:
        return Loader(self.settings.model_encoding, self.settings.factor_delimiter, cache_for)

    def open(self, feature: FileFeature) -> TextFile:
        return self.loader().open(feature.path)

    def paths(self) -> list[Path]:
        return [path for feature in self.features for path in feature.files().values()]

    def with_features(self, features: Sequence[Feature]) -> "Config":
        """It keeps only the sparse weights that they have."""
        return replace(
            self, features=features, sparse_weights=sparse_weights_of(features, self.sparse_weights)
        )

    def without(self, names: Collection[str]) -> "Config":
        return self.with_features([feature for feature in self.features if feature.name not in names])

    def with_weights(self, lines: Iterable[Value]) -> "Config":
        features, sparse = apply_weights(self.features, lines)
        return replace(self, features=features, sparse_weights={**self.sparse_weights, **sparse})

    def with_named(self, weights: Mapping[str, Sequence[float]]) -> "Config":
        lines = (f"{name}= {' '.join(map(str, values))}" for name, values in weights.items())
        return self.with_weights(Value(line, "weights") for line in lines)


def read_config(
    path: StrPath, overrides: Mapping[str, Section] | None = None, registry: Registry = BASE
) -> Config:
    """`overrides` are switches. As in Moses, they replace a section's values position by position."""
    overrides = overrides or {}
    sections = read_ini(path, overrides["encoding"].single().text if "encoding" in overrides else None)
    weighted = named_in(sections["weight"].values) if "weight" in sections else set()
    for name, switch in overrides.items():
        kept = sections[name].values[len(switch.values) :] if name in sections and switch.values else []
        sections[name] = Section(switch.heading, switch.values + kept)
    lines = {name: sections.pop(name).values if name in sections else [] for name in MODEL_SECTIONS}
    if "ttable-file" in sections and not lines["feature"]:
        lines["feature"], weights = convert_old_format(sections)
        lines["weight"] = weights + lines["weight"]

    folder = Path(path).parent
    features = read_features(lines["feature"], folder, lines["feature-overwrite"], registry.features)
    settings = read_settings(sections, registry.settings)
    if settings.early_distortion_cost:
        features = [replace(f, is_early=True) if isinstance(f, Distortion) else f for f in features]
    table_count = sum(isinstance(feature, TableFeature) for feature in features)
    if not table_count:
        raise input_error(
            path, None, "there is no phrase table", "add a PhraseDictionaryMemory under [feature]"
        )
    from_files = [line for file in lines["weight-file"] for line in read_weight_file(file.file(folder))]
    switches = {name: [value.text for value in section.values] for name, section in sections.items()}
    mapping = _read_mapping(lines["mapping"], table_count)
    weights = [*lines["weight"], *from_files, *lines["weight-overwrite"]]
    weighted |= named_in(weights)
    unweighted = [f.name for f in features if any(f.tuneable) and f.name not in weighted]
    outputs = [
        sections[name].values[0] for name in _OUTPUT_SWITCHES if getattr(settings, name.replace("-", "_"))
    ]
    config = Config(registry.features, features, {}, mapping, settings, switches, unweighted, outputs)
    _check_factors(config)
    return config.with_weights(weights)


def _read_mapping(mapping: Sequence[Value], table_count: int) -> list[int]:
    """Each decoding path must be one translation step."""
    paths: dict[int, int] = {}
    for line in mapping:
        words = line.words()
        if len(words) not in (2, 3) or words[-2].text not in ("T", "G"):
            raise line.error(f"'{line.text}' is not a decoding step", "write it like '0 T 0'")
        path = words[0].integer() if len(words) == 3 else 0
        if words[-2].text == "G" or path in paths:
            raise line.error(
                "paths of several steps are not supported", "put all factors in one phrase table"
            )
        paths[path] = words[-1].integer(0, table_count - 1)
    return list(paths.values()) or [0]


def _check_factors(config: Config) -> None:
    if config.settings.placeholder_factor in config.settings.input_factors:
        problem = "placeholders in a factor of the input are not supported"
        raise config.tables[0].line.error(
            problem, 'give them as <ne entity="...">, and a free placeholder-factor'
        )
    for feature in config.features:
        if missing := set(feature.source_factors()) - set(config.settings.input_factors):
            problem = f"{feature.name} reads factor {min(missing)}, which the input lacks"
            raise feature.line.error(problem, "correct the factor, or add it under [input-factors]")
    for table in config.tables:
        if missing := set(table.input_factors) - set(config.settings.input_factors):
            raise table.line.error(f"the input has no factor {min(missing)}", "add it under [input-factors]")
        for feature in config.features:
            if missing := set(feature.target_factors()) - set(table.output_factors):
                problem = f"{feature.name} reads factor {min(missing)}, which {table.name} does not output"
                raise feature.line.error(problem, "correct the factor")
        if missing := set(config.settings.output_factors) - set(table.output_factors):
            raise table.line.error(f"there is no output factor {min(missing)}", "correct output-factors")
