"""Adds the label models to a system that was trained by other tools."""

import logging
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from statistics import fmean

from moses_ext.binarized.formats import format_of
from moses_ext.decoder.config import Config
from moses_ext.features.feature import Feature
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.features.penalties import Distortion
from moses_ext.phrases.reordering import ReorderingModel
from moses_ext.tables.lines import TableLine, query_table, read_table
from moses_ext.tables.loading import load_phrase_table
from moses_ext.text import TextFile, restore, split_words, write_atomically
from reorder.orientation.tables import LabelOptions

_log = logging.getLogger(__name__)

# Keyed on a source factor that the input lacks, a table is keyed on the target's labels alone, in stock
# Moses too.
ABSENT_FACTOR = 3
LABEL_MODEL = ReorderingModel.parse("phrase-msd-bidirectional-fe")

_DEFAULT_WEIGHT = 0.3


def feature_name(label_model: str) -> str:
    return f"{label_model[:1].upper()}{label_model[1:]}Reordering0"


def check_system(config: Config, labels: LabelOptions) -> None:
    """Refuses a system that has no room for the labels."""
    table, *others = config.tables
    if others:
        raise others[0].line.error("a second phrase table", "decorate a system that has one")
    if not config.has_one_table:
        raise table.line.error("the table is not the only decoding step", "decorate a system in which it is")
    if table.input_factors != (0,) or table.output_factors[0] != 0 or config.settings.factor_delimiter != "|":
        raise table.line.error(
            "the table must translate factor 0 into factor 0, with | between factors", "change it"
        )
    if (
        max(table.output_factors) + len(labels.models) > ABSENT_FACTOR
        or ABSENT_FACTOR in config.settings.input_factors
    ):
        raise table.line.error("no factor is free for the labels", "decorate a system with fewer factors")
    if config.settings.model_encoding != "utf-8":
        raise table.line.error(
            "the labelled table would be UTF-8 and the other files not", "convert them first"
        )
    for feature in config.features:
        if feature.name in map(feature_name, labels.models):
            raise feature.line.error("the system has this label model already", "decorate the original")


def decorate_system(
    config: Config, labels: LabelOptions, trained: Path, table_path: Path
) -> tuple[Config, float]:
    """Writes the system's phrase table with labels to `table_path`. The scores stay the system's own.

    `trained` is the folder that `train_label_tables` filled. Returns the new configuration, and the share of
    the table's lines that the corpus has labels for; the others get the prior.
    """
    (table,) = config.tables
    labelled = load_phrase_table(
        TextFile(trained / labels.phrase_table), None, 4, 1 + len(labels.models), "|"
    )

    @lru_cache(1)
    def variants(source: str) -> dict[str, list[list[str]]]:
        found: dict[str, list[list[str]]] = {}
        for tokens in labelled.targets(source):
            parts = [token.partition("|") for token in tokens]
            found.setdefault(restore(" ".join(word for word, _, _ in parts)), []).append(
                [tag for _, _, tag in parts]
            )
        return found

    lines = known = 0
    with write_atomically(table_path) as stream:
        for line in _table_lines(config, trained / labels.phrase_table):
            tokens = [
                "|".join(token.split("|")[: len(table.output_factors)]) for token in split_words(line.target)
            ]
            found = variants(line.source).get(restore(line.factor(0)))
            lines, known = lines + 1, known + bool(found)
            for microtags in found or [["|".join(["UNK"] * len(labels.models))] * len(tokens)]:
                target = " ".join(map("|".join, zip(tokens, microtags, strict=True)))
                stream.write(f"{line.source} ||| {target} |||{line.rest}\n".encode())

    # Tuned weights have a scale of their own, so the new ones start at the size of their peers.
    peers: list[Feature] = [*config.of_type(ReorderingFeature)] or [*config.of_type(Distortion)]
    weight = round(fmean([abs(w) for f in peers for w in f.weights] or [_DEFAULT_WEIGHT]), 6)
    factors = range(max(table.output_factors) + 1, max(table.output_factors) + 1 + len(labels.models))
    added = [
        ReorderingFeature.new(
            feature_name(name),
            [weight] * LABEL_MODEL.score_count,
            path=trained / f"reordering-table.{name}.gz",
            model=LABEL_MODEL,
            input_factor=ABSENT_FACTOR,
            output_factor=factor,
            default_scores=_prior(trained / f"reordering-table.{name}.gz"),
        )
        for name, factor in zip(labels.models, factors, strict=True)
    ]
    decorated = replace(table, path=table_path, output_factors=(*table.output_factors, *factors))
    features = [decorated if feature is table else feature for feature in config.features]
    return replace(config, features=[*added, *features]), known / max(lines, 1)


def _table_lines(config: Config, trained: Path) -> Iterator[TableLine]:
    """A binarised table may have only hashes of its source phrases, so the `trained` one must supply them."""
    (table,) = config.tables
    if not format_of(table.path):
        return read_table(config.open(table))
    _log.info("  %s is binarised, so only the source phrases of this corpus are taken from it", table.path)
    sources = (source for source, _ in groupby(line.source for line in read_table(TextFile(trained))))
    return query_table(table.load(config.loader()), sources)


def _prior(table: Path) -> tuple[float, ...]:
    line = next(line for line in TextFile(table).lines() if line.startswith(" ||| UNK ||| "))
    return tuple(math.log(float(text)) for text in split_words(line.rpartition("|||")[2]))
