"""The small tables and the language model of the pairs that were added to a model.

They take seconds to make, so each update makes them afresh, with no stage and no keys.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from moses_ext.features.feature import Feature
from moses_ext.features.language_model import LanguageModelFeature
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.kneser_ney.estimation import estimate_lm, no_fallback_notice
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.tables import TableOptions, train_tables
from moses_ext.raw_text.classes import class_pair
from moses_ext.scratch import scratch_corpus
from moses_ext.tables.lines import read_links
from moses_ext.text import Corpus, TextFile, split_words, write_atomically
from moses_ext.text.writing import write_lines
from moses_ext.workers import Workers
from reorder.chart.labeller import find_labeller, label_corpus
from reorder.chart.span_labels import SpanLabels
from reorder.orientation.tables import LABEL_MODELS, LabelOptions, train_label_tables
from tartib.model.trained import TrainedModel
from tartib.model.updates import AddedPair, derivation_entries

_LM, _LM_ORDER = "lm.arpa.gz", 4


def label_models(model: TrainedModel) -> list[str]:
    """Their names are in that of the phrase table."""
    (table,) = model.config.tables
    names = table.path.stem.removeprefix("phrase-table.")
    return names.split("+") if len(table.output_factors) > 1 else []


def parsed(pairs: Sequence[AddedPair], parser: Path | None, scratch: Path) -> list[AddedPair]:
    from reorder.parser.corpus import parse_corpus, shared_parser

    corpus, workers = scratch_corpus((pair.target_tokens for pair in pairs), scratch), Workers(1)
    with write_atomically(path := scratch / "derivations") as stream:
        parse_corpus(shared_parser(parser, workers), corpus, stream, workers)
    trees = list(TextFile(path).lines())[1::2]  # each has a header
    return [replace(pair, derivation=tree) for pair, tree in zip(pairs, trees, strict=True)]


def make_update_files(
    model: TrainedModel, pairs: Sequence[AddedPair], parser: Path | None, folder: Path
) -> dict[Feature, Path]:
    """Writes them into `folder`, and returns that of each feature that gets one."""
    rows = [_with_classes(pair, model) for pair in pairs]
    source, target = (scratch_corpus((row[side] for row in rows), folder) for side in (0, 1))
    links = TextFile(write_lines(folder / "links", (row[2] for row in rows)))
    corpus = AlignedCorpus(source, target, links, folder, cleaned=True)

    (table,) = model.config.tables
    reordering = [feature for feature in model.config.features if type(feature) is ReorderingFeature]
    options = TableOptions(
        reordering=[feature.model.name for feature in reordering if not feature.output_factor],
        max_length=int(model.number("max_length", 7)),
        extended=len(table.weights) > 4,
        threads=1,
    )
    if names := label_models(model):
        labels = _labels(pairs, target, names, options.max_length, parser, folder)
        label_options = LabelOptions(models=names, beta=model.number("beta", 0.5))
        train_label_tables(corpus, labels, folder, options, label_options)
    else:
        train_tables(corpus, folder, options)
    with no_fallback_notice():
        estimate_lm(target, folder / _LM, order=_LM_ORDER, threads=1)

    tables = table, *reordering
    files: dict[Feature, Path] = {each: (folder / each.path.name).with_suffix(".gz") for each in tables}
    files |= {f: folder / _LM for f in model.config.of_type(LanguageModelFeature) if f.factor == 0}
    return {feature: path for feature, path in files.items() if path.exists()}


def _with_classes(pair: AddedPair, model: TrainedModel) -> tuple[str, str, str]:
    if not (model.processing.has_classes and pair.source_tokens):
        return pair.source_tokens, pair.target_tokens, pair.links
    sides = split_words(pair.source_tokens), split_words(pair.target_tokens)
    source, target, links = class_pair(*sides, read_links(pair.links), model.processing.languages[0])
    return " ".join(source), " ".join(target), " ".join(f"{i}-{j}" for i, j in links)


def _labels(
    pairs: Sequence[AddedPair],
    target: Corpus,
    names: Sequence[str],
    max_length: int,
    parser: Path | None,
    folder: Path,
) -> Mapping[str, SpanLabels]:
    """Labels are made from the words themselves, and then fit the `target` with its class words."""
    from reorder.parser.corpus import shared_parser, supertag

    words, files = scratch_corpus((pair.target_tokens for pair in pairs), folder), {}
    for name in names:
        files[name] = path = folder / f"labels.{'ccg' if name in LABEL_MODELS else name}"
        if path.exists():
            continue
        with write_atomically(path) as stream:
            if name in LABEL_MODELS:
                trees = TextFile(write_lines(folder / "derivations", derivation_entries(pairs)))
                tagger = partial(supertag, shared_parser(parser, Workers(1)))
                SpanLabels(words, trees, supertagger=tagger, scratch=folder, max_length=max_length).save(
                    stream
                )
            else:
                label_corpus(find_labeller(name), words, max_length, stream, folder, lambda *_: None)
    return {name: SpanLabels.load(target, os.fspath(path)) for name, path in files.items()}
