"""The steps that label the spans of the target side, by CCG or by a plug-in."""

import logging
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from moses_ext.text import StrPath, write_atomically
from moses_ext.workers import Workers
from reorder.chart.labeller import SpanLabeller, find_labeller, label_corpus
from reorder.chart.span_labels import SpanLabels
from reorder.orientation.tables import LABEL_MODELS
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.derivations import keep_derivations, make_derivations, parser_file

_log = logging.getLogger(__name__)

_CCG_LABELS = "span-labels.bin"


def label_target(
    stage: Stage,
    target: Text,
    models: Sequence[str],
    derivations: Text | None,
    parser_model: StrPath | None,
    max_length: int,
    workers: Workers,
) -> dict[str, Path]:
    """The file of labels for each of the label `models`. CCG's come from `derivations` or the parser."""
    files = {}
    for model in models:
        if model not in LABEL_MODELS:  # first, so that a faulty plug-in is found before the long parse
            name, labeller = f"span-labels.{model}.bin", find_labeller(model)
            report = stage.run(
                f"span labels of {model}", _label_by_plugin, target, labeller, max_length, name
            )
            _log.info("  %s spans have a label", f"{report['spans']:,}")
            files[model] = stage.path(name)
    if not (of_ccg := [model for model in models if model in LABEL_MODELS]):
        keep_derivations(stage, target, workers)
        return files

    parser = parser_file(parser_model)
    derivations = derivations or make_derivations(stage, target, parser, workers)
    _log.info(
        "  %(spanning)d lines have one tree, %(fragmented)d have several trees, "
        "and %(failed)d have only supertags",
        stage.run("span labels", _label_by_ccg, target, derivations, parser, max_length, workers),
    )
    return files | dict.fromkeys(of_ccg, stage.path(_CCG_LABELS))


def _label_by_ccg(
    work: Work, target: Text, derivations: Text, parser: Path | None, max_length: int, workers: Workers
) -> Report:
    from reorder.parser.corpus import shared_parser, supertag

    labels = SpanLabels(
        target.corpus,
        derivations,
        supertagger=partial(supertag, shared_parser(parser, workers)),
        scratch=work.scratch,
        max_length=max_length,
        workers=workers,
    )
    with write_atomically(work.folder / _CCG_LABELS) as stream:
        labels.save(stream)
    return {"spanning": labels.spanning, "fragmented": labels.fragmented, "failed": labels.failed}


def _label_by_plugin(
    work: Work, target: Text, labeller: type[SpanLabeller], max_length: int, name: str
) -> Report:
    with write_atomically(work.folder / name) as stream:
        return {
            "spans": label_corpus(labeller, target.corpus, max_length, stream, work.scratch, work.progress)
        }
