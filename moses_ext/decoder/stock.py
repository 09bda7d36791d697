"""Rewrites a model with labelled variants so that the unpatched `moses` or `moses2` runs it.

Both count each variant against the table limit, so the limit is applied here, once. `moses2` also keys a
reordering table on the phrase pair with all its factors, whatever the configuration says.
"""

import logging
import math
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from pathlib import Path

from moses_ext.decoder.config import Config
from moses_ext.decoder.loading import load_features, native_decoder
from moses_ext.decoder.source import spread_factors
from moses_ext.errors import TartibError
from moses_ext.features.feature import Feature, FileFeature
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.features.phrase_table import TableFeature
from moses_ext.tables.lines import TableLine, read_table
from moses_ext.text import StrPath, split_words, write_atomically

_log = logging.getLogger(__name__)


def write_stock_model(
    config: Config, folder: Path, *, moses2: bool, factor_free: bool, cache: StrPath | None
) -> Config:
    """Writes the files that must change into `folder`, and returns the new configuration.

    With `factor_free`, each phrase pair keeps its commonest labels' scores and loses the labels.
    """
    if not config.has_one_table or config.settings.factor_delimiter != "|":
        raise TartibError(
            "only a model with one phrase table and | between factors can be exported; use it as it is"
        )
    stock = {feature: feature.for_stock(moses2) for feature in config.features}
    if lacking := [feature for feature, kept in stock.items() if kept != feature]:
        names = ", ".join(f"a part of {f.name}" if stock[f] else f.shown for f in lacking)
        _log.warning("Stock Moses cannot run these features, so they are left out: %s. Tune again", names)
        config = config.with_features([kept for kept in stock.values() if kept])
    (table,) = config.tables
    is_labelled = len(table.output_factors) > 1
    others = (feature for feature in config.features if not isinstance(feature, ReorderingFeature))
    of_labels = [feature for feature in others if any(feature.target_factors())]
    if of_labels and (factor_free or moses2):
        names = ", ".join(feature.name for feature in of_labels)
        reason = "the factors" if factor_free else "factors that moses2's unknown words lack"
        _log.warning("These features read %s, so they are left out: %s. Tune again", reason, names)
        config = config.with_features([feature for feature in config.features if feature not in of_labels])
    rekeyed = [
        feature
        for feature in config.of_type(ReorderingFeature)
        if (moses2 and (feature.output_factor is None or (is_labelled and not factor_free)))
        or (factor_free and feature.output_factor not in (None, 0))
    ]

    def exported(feature: Feature) -> Feature:
        if not isinstance(feature, FileFeature):
            return feature
        path = folder / f"{feature.name}.{feature.path.name.removesuffix('.gz')}.gz"
        if isinstance(feature, TableFeature) and feature is table and (is_labelled or rekeyed):
            if factor_free:
                return replace(feature, path=path, output_factors=(0,))
            return replace(feature, path=path, table_limit=0)
        if isinstance(feature, ReorderingFeature) and feature in rekeyed:
            model = replace(feature.model, conditioning="fe")
            defaults = () if moses2 else feature.default_scores
            return replace(
                feature, path=path, model=model, input_factor=0, output_factor=0, default_scores=defaults
            )
        return feature

    result = replace(config, features=[exported(feature) for feature in config.features])
    if is_labelled or rekeyed:
        paths = {feature.name: feature.path for feature in result.of_type(FileFeature)}
        _rewrite(config, paths, rekeyed, factor_free, cache)
    return result


def _rewrite(
    config: Config,
    paths: dict[str, Path],
    rekeyed: list[ReorderingFeature],
    factor_free: bool,
    cache: StrPath | None,
) -> None:
    (table,) = config.tables
    unused = config.of_type(ReorderingFeature)  # the limit does not depend on them
    config = config.with_features([feature for feature in config.features if feature not in unused])
    files = load_features(config, lambda _: cache)
    decoder = native_decoder(config, files)
    tables = {feature.name: feature.load_table(config.loader(lambda _: cache)) for feature in rekeyed}

    def within_limit(source: str, lines: list[TableLine]) -> list[TableLine]:
        if not 0 < table.table_limit < len(lines):
            return lines
        targets = files[table.name].targets(source)
        words = [spread_factors(word.split("|"), table.input_factors) for word in split_words(source)]
        kept = {" ".join(targets[entry]) for entry in decoder.entries_within_limit(0, words)}
        return [line for line in lines if line.target in kept]

    def lines() -> Iterator[tuple[TableLine, str]]:
        """Each line to keep, and its new target."""
        for source, group in groupby(read_table(config.open(table)), lambda line: line.source):
            if factor_free:
                surfaces = groupby(group, lambda line: line.factor(table.output_factors.index(0)))
                yield from ((next(variants), surface) for surface, variants in surfaces)
            else:
                yield from ((line, line.target) for line in within_limit(source, list(group)))

    with ExitStack() as stack:
        phrases = stack.enter_context(write_atomically(paths[table.name]))
        streams = [stack.enter_context(write_atomically(paths[feature.name])) for feature in rekeyed]
        for line, target in lines():
            pair = f"{line.source} ||| {target} |||"
            phrases.write(f"{pair}{line.rest}\n".encode())
            for feature, stream in zip(rekeyed, streams, strict=True):
                source_key = line.source if feature.input_factor in table.input_factors else ""
                factor = feature.output_factor
                target_key = "" if factor is None else line.factor(table.output_factors.index(factor))
                found = tables[feature.name].find(source_key, target_key)
                if scores := found or feature.default_scores:
                    stream.write(f"{pair} {_probabilities(tuple(scores))}\n".encode())


@lru_cache(100_000)
def _probabilities(logarithms: tuple[float, ...]) -> str:
    return " ".join(f"{math.exp(logarithm):g}" for logarithm in logarithms)
