"""The step that makes the phrase and reordering tables, all in one pass over the corpus."""

import logging
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from moses_ext.phrases.tables import TableOptions, train_tables
from moses_ext.workers import Workers
from reorder.chart.span_labels import SpanLabels
from reorder.orientation.tables import LabelOptions, train_label_tables
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText
from tartib.steps.domains import Domains, weigh_tables

_log = logging.getLogger(__name__)


def make_tables(
    stage: Stage,
    text: AlignedText,
    options: TableOptions,
    label_options: LabelOptions | None,
    labels: Mapping[str, Path],
    workers: Workers,
    domains: Domains | None = None,
) -> None:
    """`labels` has the file of span labels for each label model. `domains` are the parts of `text`."""
    report = stage.run(
        "phrase and reordering tables", _train, text, options, label_options, labels, workers, domains
    )
    _log.info("  %s phrase pairs", f"{report['pairs']:,}")
    if domains:
        for corpus, *weights in zip(domains.corpora, *report["weights"].values(), strict=True):
            _log.info("  weight %.3f in p(f|e) and %.3f in p(e|f) for %s", *weights, corpus.target.name)
    for model, statistics in report.get("statistics", {}).items():
        if model != "supertag" and (within := statistics["within_sentences"]):
            share, origin = 100 * within["single_label_coverage"], "" if model == "ccg" else f" from {model}"
            _log.info("  %.1f%% of the phrases within sentences have a single label%s", share, origin)


def _train(
    work: Work,
    text: AlignedText,
    options: TableOptions,
    label_options: LabelOptions | None,
    labels: Mapping[str, Path],
    workers: Workers,
    domains: Domains | None,
) -> Report:
    if label_options:
        loaded = {file: SpanLabels.load(text.target.corpus, file) for file in set(labels.values())}
        spans = {model: loaded[file] for model, file in labels.items()}
        report = asdict(
            train_label_tables(text.corpus, spans, work.folder, options, label_options, workers=workers)
        )
    else:
        report = asdict(train_tables(text.corpus, work.folder, options, workers=workers))
    if domains:
        report["weights"] = weigh_tables(work.folder, domains, options, workers)._asdict()
    return report
