"""The steps that put class words in the place of numbers and names."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from moses_ext.raw_text.classes import class_numbers, class_pair, classes_in
from moses_ext.tables.lines import read_links
from moses_ext.text import split_words, write_atomically
from moses_ext.text.writing import write_lines
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import ParallelText, Prepared

_log = logging.getLogger(__name__)

_FILES = "text.source.classes.gz", "text.target.classes.gz", "alignment.classes.gz"


def class_corpus(stage: Stage, corpus: ParallelText) -> ParallelText:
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
    )
    _log.info("  %s numbers and names are on both sides of their pairs", f"{report['units']:,}")
    if not report["units"]:
        return corpus
    source, target, links = map(stage.text, _FILES)
    return replace(
        corpus, source=source, target=replace(corpus.target, tokens=target), links=links, has_classes=True
    )


def class_texts(stage: Stage, texts: Sequence[Prepared], role: str) -> list[Prepared]:
    """Of the target language."""
    classed = []
    for number, text in enumerate(texts, 1):
        name = f"text.{role}{number}.classes.gz"
        stage.run(f"classes of {role} {number}", _class_text, text.tokens, name)
        classed.append(replace(text, tokens=stage.text(name, text.tokens.name)))
    return classed


def _class_pairs(work: Work, source: Text, target: Text, links: Text, language: str) -> Report:
    units = 0
    with ExitStack() as stack:
        streams = [stack.enter_context(write_atomically(work.folder / name)) for name in _FILES]
        for done, lines in enumerate(zip(source.lines(), target.lines(), links.lines(), strict=True), 1):
            ours, theirs, linked = class_pair(
                split_words(lines[0]), split_words(lines[1]), read_links(lines[2]), language
            )
            units += len(classes_in(ours))
            for stream, words in zip(streams, (ours, theirs, [f"{i}-{j}" for i, j in linked]), strict=True):
                stream.write(" ".join(words).encode() + b"\n")
            work.progress(done, source.line_count)
    return {"units": units}


def _class_text(work: Work, text: Text, name: str) -> Report:
    write_lines(work.folder / name, (" ".join(class_numbers(split_words(line))) for line in text.lines()))
    return {}
