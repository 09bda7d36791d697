"""A moses.ini, read and checked. What would change the result, and the decoder lacks, is refused by name."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple, TypeVar

from moses_ext.decoder.mapping import Paths, Step, check_path, components_of, read_mapping
from moses_ext.decoder.old_format import convert_old_format
from moses_ext.decoder.settings import LATTICES, TEXT, Settings, read_settings
from moses_ext.decoder.weights import apply_weights, named_in, read_weight_file
from moses_ext.errors import input_error
from moses_ext.features.feature import CacheFor, Feature, FileFeature, Loader, sparse_weights_of
from moses_ext.features.input_scores import InputScores
from moses_ext.features.interpolated_table import InterpolatedTable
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
    "mapping": "The steps of each decoding path, like '0 T 0' or '0 G 0'.",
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
    mapping: Paths
    settings: Settings
    switches: Mapping[str, Sequence[str]]  # the settings as they were written
    unweighted: Sequence[str] = ()  # the tuneable features that were given no weights
    outputs: Sequence[Value] = ()  # the paths that the settings would have written

    @property
    def decoding_paths(self) -> list[list[Step]]:
        by_name = {feature.name: feature for feature in self.features if isinstance(feature, Step)}
        return [[by_name[name] for name in path] for path in self.mapping]

    @property
    def tables(self) -> list[TableFeature]:
        """The phrase tables that the paths read, whether as steps or as parts of an interpolation."""
        tables: list[TableFeature] = []
        for step in chain.from_iterable(self.decoding_paths):
            if isinstance(step, InterpolatedTable):
                tables += components_of(step, self.features)
            elif isinstance(step, TableFeature):
                tables.append(step)
        return list({table.name: table for table in tables}.values())

    @property
    def has_one_table(self) -> bool:
        """Whether all options come straight from it."""
        return [name for path in self.mapping for name in path] == [self.tables[0].name]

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
    is_early, is_in_lattice = settings.early_distortion_cost, settings.inputtype == LATTICES
    features = [
        replace(f, is_early=is_early, is_in_lattice=is_in_lattice) if isinstance(f, Distortion) else f
        for f in features
    ]
    if not any(isinstance(feature, TableFeature) for feature in features):
        raise input_error(
            path, None, "there is no phrase table", "add a PhraseDictionaryMemory under [feature]"
        )
    from_files = [
        line for file in lines["weight-file"] for line in read_weight_file(file.file(folder), features)
    ]
    switches = {name: [value.text for value in section.values] for name, section in sections.items()}
    mapping = read_mapping(lines["mapping"], features)
    weights = [*lines["weight"], *from_files, *lines["weight-overwrite"]]
    weighted |= named_in(weights)
    unweighted = [f.name for f in features if any(f.tuneable) and f.name not in weighted]
    outputs = [
        sections[name].values[0] for name in _OUTPUT_SWITCHES if getattr(settings, name.replace("-", "_"))
    ]
    config = Config(registry.features, features, {}, mapping, settings, switches, unweighted, outputs)
    _check_factors(config)
    if settings.inputtype != TEXT:
        _check_takes_lattices(config, path)
    return config.with_weights(weights)


def _check_takes_lattices(config: Config, path: StrPath) -> None:
    settings = config.settings
    if not config.of_type(InputScores):
        remedy = "add 'InputFeature num-features=1' under [feature], with a weight"
        raise input_error(path, None, f"inputtype {settings.inputtype} needs an InputFeature", remedy)
    for feature in (feature for feature in config.features if not feature.takes_lattices):
        raise feature.line.error(
            f"{feature.shown} reads a sentence, not a lattice", "remove it, or give text"
        )
    for_text = {
        "monotone-at-punctuation": settings.monotone_at_punctuation,
        "placeholder-factor": settings.placeholder_factor is not None,
        "early-distortion-cost": settings.early_distortion_cost and settings.inputtype == LATTICES,
    }
    for name in filter(for_text.get, for_text):
        raise input_error(path, None, f"{name} is not for inputtype {settings.inputtype}", "leave it out")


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
    for table in config.of_type(InterpolatedTable):
        components_of(table, config.features)
    for steps in config.decoding_paths:
        check_path(steps, config.features, config.settings)
