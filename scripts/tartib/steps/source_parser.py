"""The steps that give a synthesis model its parser for the source language."""

import logging
import random
from collections.abc import Iterable, Sequence
from pathlib import Path

from moses_ext.text import split_words
from moses_ext.text.writing import copy_file
from synth.dependency import Tree
from synth.dependency.conllu import read_treebank
from synth.dependency.training import train_parser
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.dependency_trees import ParsedText

_log = logging.getLogger(__name__)

_MOST_WORDS = 500_000  # of the corpus' own trees to train a parser on; more add time but little accuracy


def adopt_source_parser(stage: Stage, name: str, model: Path) -> None:
    stage.run("copy of the source parser", _copy, name, model)


def make_source_parser(
    stage: Stage,
    name: str,
    examples: Sequence[Text] | ParsedText,
    text: Text,
    language: str | None,
    threads: int | None,
) -> None:
    """Trains the file `name` on treebanks, or on the trees of the source `text`."""
    report = stage.run("source parser", _train, name, examples, text, language, threads)
    _log.info("  learned from %s trees, of which %s were lifted", *(f"{n:,}" for n in report.values()))


def _copy(work: Work, name: str, model: Path) -> Report:
    copy_file(model, work.folder / name)
    return {}


def _train(
    work: Work,
    name: str,
    examples: Sequence[Text] | ParsedText,
    text: Text,
    language: str | None,
    threads: int | None,
) -> Report:
    if isinstance(examples, ParsedText):
        trees = list(_sample(examples.trees))
    else:
        trees = [tree for file in examples for tree in read_treebank(file)]
    report = train_parser(
        trees,
        work.folder / name,
        text=map(split_words, text.lines()),
        language=language,
        threads=threads,
        progress=work.progress,
    )
    return {"trees": report.sentences, "lifted": report.lifted_trees}


def _sample(trees: Sequence[Tree]) -> Iterable[Tree]:
    words = 0
    for tree in random.Random(0).sample(trees, len(trees)):
        if words > _MOST_WORDS:
            return
        words += len(tree)
        yield tree
