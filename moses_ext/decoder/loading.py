"""From a configuration to the native decoder, by way of the binary form of each file."""

import math
from collections.abc import Callable, Mapping
from itertools import accumulate
from pathlib import Path
from typing import IO, Any

from moses_ext.cache import load_compiled
from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.features import (
    Feature,
    FileFeature,
    LanguageModelFeature,
    ReorderingFeature,
    TableFeature,
)
from moses_ext.decoder.settings import CUBE_PRUNING
from moses_ext.lm.model import load_native
from moses_ext.resources import thread_count
from moses_ext.stopping import Threads
from moses_ext.text import StrPath, TextFile

CacheFor = Callable[[Path], StrPath | None]


def load_files(config: Config, cache_for: CacheFor) -> dict[str, Any]:
    """The native table or language model of each feature that has one, by the feature's name."""
    features = indexed_features(config)
    with indexing_pool(config.settings.threads) as pool:
        loaded = pool.map(lambda feature: load_file(config, feature, cache_for(feature.path)), features)
        return dict(zip((feature.name for feature in features), loaded, strict=True))


def indexed_features(config: Config) -> list[FileFeature]:
    return [*config.of_type(LanguageModelFeature), *config.tables, *config.of_type(ReorderingFeature)]


def indexing_pool(threads: int | None) -> Threads:
    """A file takes one thread. A few more files at once keep the last from leaving the other cores idle."""
    return Threads(2 * thread_count(threads) - 1)


def load_file(config: Config, feature: FileFeature, cache: StrPath | None) -> object:
    if isinstance(feature, TableFeature):
        shape = len(feature.weights), len(feature.output_factors), config.settings.factor_delimiter
        return load_phrase_table(config.open(feature), cache, *shape)
    if isinstance(feature, ReorderingFeature):
        return load_reordering_table(config, feature, cache)
    return load_native(config.open(feature), cache)


def load_phrase_table(
    file: TextFile, cache: StrPath | None, scores: int, factors: int, delimiter: str
) -> _native.PhraseTable:
    shape = scores, factors, delimiter
    return load_compiled(
        file,
        cache,
        settings=("phrases", _native.PHRASE_TABLE_VERSION, shape),
        write=lambda text, stream: _native.compile_phrase_table(text, *shape, _beside(stream), stream),
        read=lambda path, trusted: _native.PhraseTable(path, scores, trusted),
    )


def load_reordering_table(
    config: Config, feature: ReorderingFeature, cache: StrPath | None
) -> _native.ReorderingTable:
    shape = len(feature.weights), feature.output_factor is not None
    return load_compiled(
        config.open(feature),
        cache,
        settings=("reordering", _native.REORDERING_TABLE_VERSION, shape),
        write=lambda text, stream: _native.compile_reordering_table(text, *shape, _beside(stream), stream),
        read=lambda path, trusted: _native.ReorderingTable(path, shape[0], trusted),
    )


def _beside(stream: IO[bytes]) -> str:
    """A folder to sort a file's index in. Where there is room for the one, there is for the other."""
    return str(Path(stream.name).parent)


def places(config: Config) -> dict[Feature, int]:
    """Where each feature's first weight is among all the weights."""
    offsets = accumulate((len(feature.weights) for feature in config.features), initial=0)
    return dict(zip(config.features, offsets, strict=False))


def native_tables(config: Config, files: Mapping[str, Any]) -> list[_native.TableFeature]:
    first = places(config)
    return [
        _native.TableFeature(
            files[f.name], f.name, first[f], len(f.weights), f.input_factors, f.output_factors, f.table_limit
        )
        for f in config.tables
    ]


def native_language_models(config: Config, files: Mapping[str, Any]) -> list[_native.LanguageModelFeature]:
    first = places(config)
    return [
        _native.LanguageModelFeature(files[f.name], first[f], f.factor, f.counts_unknown)
        for f in config.of_type(LanguageModelFeature)
    ]


def native_decoder(config: Config, files: Mapping[str, Any]) -> _native.Decoder:
    first = places(config)
    first_of_type = {feature.type: offset for feature, offset in first.items()}
    model = _native.Model(
        weights=[weight for feature in config.features for weight in feature.weights],
        sparse_weights=dict(config.sparse_weights),
        tables=native_tables(config, files),
        language_models=native_language_models(config, files),
        reorderings=[_reordering(f, files[f.name], first[f]) for f in config.of_type(ReorderingFeature)],
        distortion=first_of_type.get("Distortion"),
        word_penalty=first_of_type.get("WordPenalty"),
        phrase_penalty=first_of_type.get("PhrasePenalty"),
        unknown_word_penalty=first_of_type.get("UnknownWordPenalty"),
        preordering=first_of_type.get("Preordering"),
    )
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
    return _native.Decoder(model, search)


def _reordering(
    feature: ReorderingFeature, table: _native.ReorderingTable, first: int
) -> _native.ReorderingFeature:
    model = feature.model
    first_forward = model.score_count // 2 if model.backward else 0
    return _native.ReorderingFeature(
        table,
        first,
        feature.input_factor,
        feature.output_factor,
        reference=_native.Reference.BLOCK if model.kind == "hier" else _native.Reference.PHRASE,
        backward=list(model.columns) if model.backward else None,
        forward=[first_forward + column for column in model.columns] if model.forward else None,
        default_scores=list(feature.default_scores),
    )
