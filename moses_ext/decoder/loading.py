"""From a configuration to the native decoder."""

import math
from collections.abc import Iterator, Mapping
from itertools import accumulate, chain, repeat
from typing import Any, TypeVar

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.mapping import Step, components_of, target_factors
from moses_ext.decoder.settings import CUBE_PRUNING
from moses_ext.features._native import Factory, Table, Weights
from moses_ext.features.feature import CacheFor, Feature, FileFeature, Placed
from moses_ext.features.generation import GenerationTable
from moses_ext.features.interpolated_table import InterpolatedTable
from moses_ext.features.language_model import NgramFeature
from moses_ext.features.phrase_table import TableFeature
from moses_ext.resources import thread_count
from moses_ext.stopping import Threads

Loaded = Mapping[str, Any]
"""What each feature's `load` gave, by its name."""

_Feature = TypeVar("_Feature", bound=Feature)


def load_features(config: Config, cache_for: CacheFor) -> dict[str, Any]:
    loader, indexed = config.loader(cache_for), indexed_features(config)
    with indexing_pool(config.settings.threads) as pool:
        models = pool.map(lambda feature: feature.load(loader), indexed)
        loaded = dict(zip((feature.name for feature in indexed), models, strict=True))
    others = (f for f in config.features if f.name not in loaded and not isinstance(f, TableFeature))
    return loaded | {feature.name: feature.load(loader) for feature in others}


def indexed_features(config: Config) -> list[FileFeature]:
    """The slowest first. A phrase table that no path of [mapping] uses is left out."""
    first: list[FileFeature] = [*config.of_type(NgramFeature), *config.tables]
    rest = (f for f in config.of_type(FileFeature) if not isinstance(f, NgramFeature | TableFeature))
    return first + [feature for feature in rest if feature.is_indexed]


def indexing_pool(threads: int | None) -> Threads:
    """A file takes one thread. A few more files at once keep the last from leaving the other cores idle."""
    return Threads(2 * thread_count(threads) - 1)


def places(config: Config) -> dict[Feature, int]:
    """Where each feature's first weight is among all the weights."""
    offsets = accumulate((len(feature.weights) for feature in config.features), initial=0)
    return dict(zip(config.features, offsets, strict=False))


def placed(config: Config, loaded: Loaded, kind: type[_Feature]) -> list[Placed[_Feature]]:
    first = places(config)
    return [Placed(feature, first[feature], loaded.get(feature.name)) for feature in config.of_type(kind)]


def native_table(step: Step, config: Config, loaded: Loaded) -> Table:
    shape = step.name, places(config)[step], len(step.weights), step.input_factors, step.output_factors
    if isinstance(step, InterpolatedTable):
        parts = [native_table(part, config, loaded) for part in components_of(step, config.features)]
        return Table(None, *shape, step.table_limit, parts, step.shares())
    return Table(loaded[step.name], *shape, step.table_limit if isinstance(step, TableFeature) else 0, [], [])


def _native_paths(config: Config, loaded: Loaded) -> Iterator[_native.Path]:
    back_offs = chain([0], config.settings.decoding_graph_backoff[1:], repeat(0))
    for path, back_off in zip(config.decoding_paths, back_offs, strict=False):
        steps = [
            _native.DecodingStep(
                native_table(step, config, loaded),
                isinstance(step, GenerationTable),
                target_factors(path[:end]),
            )
            for end, step in enumerate(path, 1)
        ]
        yield _native.Path(steps, back_off > 0)


def native_decoder(config: Config, loaded: Loaded) -> _native.Decoder:
    factories: list[Factory] = []
    for kind in config.feature_types:
        if features := placed(config, loaded, kind):
            factories += kind.natives(features)
    dense = [weight for feature in config.features for weight in feature.weights]
    weights = Weights(dense, dict(config.sparse_weights))
    settings = config.settings
    search = _native.SearchOptions(
        distortion_limit=settings.distortion_limit,
        max_phrase_length=settings.max_phrase_length,
        stack_size=settings.stack,
        beam_width=-math.log(settings.beam_threshold) if settings.beam_threshold else math.inf,
        cube_pruning=settings.search_algorithm == CUBE_PRUNING,
        pop_limit=settings.cube_pruning_pop_limit,
        diversity=settings.cube_pruning_diversity,
        drop_unknown=settings.drop_unknown,
    )
    return _native.Decoder(_native.Model(weights, list(_native_paths(config, loaded)), factories), search)
