"""The steps that put class words in the place of numbers and names."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from moses_ext.text import write_atomically
from moses_ext.workers import Workers
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import ParallelText, Prepared

_log = logging.getLogger(__name__)

_FILES = "text.source.classes.gz", "text.target.classes.gz", "alignment.classes.gz"


def class_corpus(stage: Stage, corpus: ParallelText, workers: Workers) -> ParallelText:
    """The same corpus if no unit is on both sides of a pair."""
    if not corpus.units:
        return corpus
    report = stage.run(
        "classes of the corpus",
        _class_pairs,
        corpus.source,
        corpus.target.tokens,
        corpus.links,
        corpus.source_lang or "",
        workers,
    )
    _log.info("  %s numbers and names are on both sides of their pairs", f"{report['units']:,}")
    if not report["units"]:
        return corpus
    source, target, links = map(stage.text, _FILES)
    return replace(
        corpus, source=source, target=replace(corpus.target, tokens=target), links=links, has_classes=True
    )


def class_texts(stage: Stage, texts: Sequence[Prepared], role: str, workers: Workers) -> list[Prepared]:
    """Of the target language."""
    classed = []
    for number, text in enumerate(texts, 1):
        name = f"text.{role}{number}.classes.gz"
        stage.run(f"classes of {role} {number}", _class_text, text.tokens, name, workers)
        classed.append(replace(text, tokens=stage.text(name, text.tokens.name)))
    return classed


def _class_pairs(
    work: Work, source: Text, target: Text, links: Text, language: str, workers: Workers
) -> Report:
    from moses_ext.raw_text.batches import class_batch, in_batches

    pairs = zip(source.lines(), target.lines(), links.lines(), strict=True)
    done = units = 0
    with ExitStack() as stack:
        streams = [stack.enter_context(write_atomically(work.folder / name)) for name in _FILES]
        for texts, found in workers.run_python(partial(class_batch, language=language), in_batches(pairs)):
            for stream, text in zip(streams, texts, strict=True):
                stream.write(text.encode())
            units += found
            work.progress(done := done + texts[0].count("\n"), source.line_count)
    return {"units": units}


def _class_text(work: Work, text: Text, name: str, workers: Workers) -> Report:
    from moses_ext.raw_text.batches import class_text_batch, in_batches

    with write_atomically(work.folder / name) as stream:
        for classed in workers.run_python(class_text_batch, in_batches(text.lines())):
            stream.write(classed.encode())
    return {}
