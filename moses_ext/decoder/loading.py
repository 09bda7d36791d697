"""From a configuration to the native model, by way of the binary form of each file."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import accumulate

from moses_ext.cache import load_compiled
from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.features import LanguageModelFeature, ReorderingFeature, TableFeature
from moses_ext.lm.model import load_native
from moses_ext.resources import thread_count
from moses_ext.text import StrPath, TextFile


def load_model(config: Config, cache: StrPath | None) -> _native.Model:
    offsets = accumulate((len(feature.weights) for feature in config.features), initial=0)
    first = dict(zip(config.features, offsets, strict=False))
    first_of_type = {feature.type: offset for feature, offset in first.items()}
    with ThreadPoolExecutor(thread_count(config.settings.threads)) as pool:
        language_models = [
            pool.submit(_language_model, f, first[f], cache)
            for f in first
            if isinstance(f, LanguageModelFeature)
        ]
        tables = [pool.submit(_table, f, first[f], cache) for f in config.tables]
        reorderings = [
            pool.submit(_reordering, f, first[f], cache) for f in first if isinstance(f, ReorderingFeature)
        ]
        return _native.Model(
            weights=[weight for feature in config.features for weight in feature.weights],
            tables=[job.result() for job in tables],
            language_models=[job.result() for job in language_models],
            reorderings=[job.result() for job in reorderings],
            distortion=first_of_type.get("Distortion"),
            word_penalty=first_of_type.get("WordPenalty"),
            phrase_penalty=first_of_type.get("PhrasePenalty"),
            unknown_word_penalty=first_of_type.get("UnknownWordPenalty"),
        )


def _table(feature: TableFeature, first: int, cache: StrPath | None) -> _native.TableFeature:
    shape = len(feature.weights), len(feature.output_factors)
    table = load_compiled(
        feature.path,
        cache,
        settings=("phrases", _native.PHRASE_TABLE_VERSION, shape),
        write=partial(_native.compile_phrase_table, TextFile(feature.path), *shape, tempfile.gettempdir()),
        read=_native.PhraseTable,
    )
    return _native.TableFeature(
        table, first, feature.input_factors, feature.output_factors, feature.table_limit
    )


def _language_model(
    feature: LanguageModelFeature, first: int, cache: StrPath | None
) -> _native.LanguageModelFeature:
    model = load_native(feature.path, cache)
    return _native.LanguageModelFeature(model, first, feature.factor, feature.counts_unknown)


def _reordering(feature: ReorderingFeature, first: int, cache: StrPath | None) -> _native.ReorderingFeature:
    model = feature.model
    shape = model.score_count, feature.output_factor is not None
    table = load_compiled(
        feature.path,
        cache,
        settings=("reordering", _native.REORDERING_TABLE_VERSION, shape),
        write=partial(
            _native.compile_reordering_table, TextFile(feature.path), *shape, tempfile.gettempdir()
        ),
        read=_native.ReorderingTable,
    )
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
