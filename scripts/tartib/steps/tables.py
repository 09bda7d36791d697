"""The step that makes the phrase and reordering tables, all in one pass over the corpus."""

import logging
from dataclasses import asdict
from pathlib import Path
from typing import Any

from moses_ext.phrases.tables import TableOptions, train_tables
from moses_ext.workers import Workers
from reorder.chart.span_labels import SpanLabels
from reorder.orientation.tables import LabelOptions, train_label_tables
from tartib.pipeline.staging import Stage
from tartib.steps.aligning import ParallelText
from tartib.steps.target_labels import LABELS

_log = logging.getLogger(__name__)


def make_tables(
    stage: Stage,
    text: ParallelText,
    options: TableOptions,
    labels: tuple[LabelOptions, object] | None,
    workers: Workers,
) -> None:
    """`labels` has the options of the label models, and what `label_target` returned."""

    def make(folder: Path) -> dict[str, Any]:
        if not labels:
            return asdict(train_tables(text.aligned, folder, options, workers=workers))
        spans = SpanLabels.load(text.target.tokens.corpus, stage.path(LABELS))
        return asdict(train_label_tables(text.aligned, spans, folder, options, labels[0], workers=workers))

    depends_on = [text.hashes, options.reordering, options.max_length, options.smoothing, options.extended]
    if labels:
        depends_on += [asdict(labels[0]), labels[1]]
    report = stage.run("phrase and reordering tables", depends_on, make)
    _log.info("  %s phrase pairs", f"{report['pairs']:,}")
    if within := report.get("statistics", {}).get("ccg", {}).get("within_sentences"):
        _log.info(
            "  %.1f%% of the phrases within sentences have a single label",
            100 * within["single_label_coverage"],
        )
