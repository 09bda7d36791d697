"""The steps of training that give the target side its CCG labels."""

import logging
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.phrases.tables import TableOptions
from moses_ext.scratch import scratch_corpus
from moses_ext.text import StrPath, TextFile, write_atomically
from moses_ext.workers import Workers
from reorder.chart.span_labels import SpanLabels
from tartib.pipeline.inputs import Text, file_sha256
from tartib.pipeline.staging import Stage
from tartib.steps.aligning import ParallelText

_log = logging.getLogger(__name__)

LABELS = "span-labels.bin"
_DERIVATIONS = "derivations.auto.gz"
_PARSING = "CCG derivations"
_SUPERTAG_LM = "supertag-lm.arpa.gz"
_SHORTEST_SENTENCE = 4  # shorter lines are mostly dictionary entries


def label_target(
    stage: Stage,
    text: ParallelText,
    derivations: Text | None,
    parser_model: StrPath | None,
    options: TableOptions,
    workers: Workers,
) -> object:
    """Makes the file LABELS, from the user's `derivations` or else our parser's. Returns what decided it."""
    from reorder.parser.corpus import parse_corpus, shared_parser, supertag

    target = text.target.tokens
    parsing = [target.sha256, _parser_hash(parser_model)]
    parser = shared_parser(parser_model, workers)

    def parse(folder: Path) -> dict[str, Any]:
        with write_atomically(folder / _DERIVATIONS) as stream:
            counts = parse_corpus(
                parser, target.corpus, stream, workers, lambda done: stage.progress(done, target.line_count)
            )
        return asdict(counts)

    if derivations is None:
        stage.run(_PARSING, parsing, parse)
    trees = derivations or stage.text(_DERIVATIONS)

    def label(folder: Path) -> dict[str, Any]:
        labels = SpanLabels(
            target.corpus,
            trees,
            supertagger=partial(supertag, parser),
            scratch=stage.scratch,
            max_length=options.max_length,
            workers=workers,
        )
        with write_atomically(folder / LABELS) as stream:
            labels.save(stream)
        return {"spanning": labels.spanning, "fragmented": labels.fragmented, "failed": labels.failed}

    depends_on = [parsing, derivations and derivations.sha256, options.max_length]
    _log.info(
        "  %(spanning)d lines have one tree, %(fragmented)d have several trees, "
        "and %(failed)d have only supertags",
        stage.run("span labels", depends_on, label),
    )
    return depends_on


def make_supertag_lm(stage: Stage, text: ParallelText, options: TableOptions) -> str:
    """An n-gram model of the target's supertags (Birch, Osborne and Koehn 2007). Returns its name."""
    corpus = text.target.tokens.corpus

    def make(folder: Path) -> dict[str, Any]:
        labels = SpanLabels.load(corpus, stage.path(LABELS))
        lengths = [len(corpus[line]) for line in range(len(corpus))]
        shortest = min(_SHORTEST_SENTENCE, max(lengths))
        tags = (
            " ".join(labels.supertags(line, word, word + 1)[0][0] for word in range(length))
            for line, length in enumerate(lengths)
            if length >= shortest
        )
        supertags = scratch_corpus(tags, stage.scratch)
        estimate_lm(supertags, folder / _SUPERTAG_LM, memory=options.memory, threads=options.threads)
        return {}

    stage.run("language model of supertags", stage.key_of("span labels"), make)
    return _SUPERTAG_LM


def keep_derivations(stage: Stage, target: Text) -> None:
    """Parsing is the slowest step, so a model without labels leaves the derivations for the next one."""
    if (stage.out / _DERIVATIONS).exists():
        stage.keep(_PARSING, [target.sha256, _parser_hash(None)])


def _parser_hash(model: StrPath | None) -> str:
    from reorder.parser.model import ENGLISH

    TextFile(model or ENGLISH).check_exists()
    return file_sha256(model or ENGLISH)
