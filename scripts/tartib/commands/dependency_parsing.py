"""Dependency parsing, and training and evaluating that parser."""

import logging
from collections.abc import Iterable, Iterator

from moses_ext.errors import TartibError
from moses_ext.raw_text.tokens import token_forms
from moses_ext.resources import thread_count
from moses_ext.streaming import map_in_order
from moses_ext.text import StrPath, TextFile, split_words
from moses_ext.text.given import given_lines
from synth.dependency import DependencyParser, Evaluation, TrainingReport, Tree
from synth.dependency.conllu import read_treebank
from synth.dependency.evaluation import evaluate_parser
from synth.dependency.heads import HeadStyle, head_style
from synth.dependency.training import train_parser
from tartib.pipeline.inputs import Paths, listed
from tartib.pipeline.progress import progress_bar

_log = logging.getLogger(__name__)


def dep_parse(
    lines: Iterable[str],
    *,
    model: StrPath | None = None,
    tokenized: bool = False,
    heads: HeadStyle = "content",
    threads: int | None = None,
) -> Iterator[Tree]:
    """A projective tree for each line, over its tokens. The default model is for English."""
    given = given_lines(lines)
    reshape, parser = head_style(heads), DependencyParser(model)

    def parse(line: str) -> Tree:
        return reshape(parser.parse(split_words(line) if tokenized else token_forms(line, parser.language)))

    return map_in_order(parse, given, thread_count(threads))


def dep_train(
    out: StrPath,
    *,
    treebank: Paths,
    dev: StrPath | None = None,
    text: Paths = (),
    lang: str | None = None,
    heads: HeadStyle = "content",
    epochs: int = 6,
    seed: int = 1,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> TrainingReport:
    """Trains a tagger and parser on CoNLL-U, and writes them to the file `out`.

    `dev` is only scored. Tokenised `text` gives word clusters, which make up for a small treebank.
    """
    reshape = head_style(heads)
    if not listed(treebank):
        raise TartibError("there are no trees to train the parser on; give a --treebank")
    texts = [TextFile(path, encoding) for path in listed(text)]
    for file in texts:
        file.check_exists()
    trees = [reshape(tree) for path in listed(treebank) for tree in read_treebank(TextFile(path, encoding))]
    held_out = [reshape(tree) for tree in read_treebank(TextFile(dev, encoding))] if dev else []
    with progress_bar() as progress:
        report = train_parser(
            trees,
            out,
            dev=held_out,
            text=(split_words(line) for file in texts for line in file.lines()),
            language=lang,
            epochs=epochs,
            seed=seed,
            threads=threads,
            progress=progress,
        )
    _log.info("Trained on %d trees, of which %d were lifted", report.sentences, report.lifted_trees)
    if scores := report.dev:
        _log.info("On dev: %.2f%% of tags, UAS %.2f, LAS %.2f", scores.tag_accuracy, scores.uas, scores.las)
    return report


def dep_evaluate(
    treebank: StrPath, *, model: StrPath | None = None, heads: HeadStyle = "content", encoding: str = "utf-8"
) -> Evaluation:
    """Tags and parses the words of a CoNLL-U file. Both its trees and the parses are given those `heads`."""
    head_style(heads)
    trees = read_treebank(TextFile(treebank, encoding))
    return evaluate_parser(DependencyParser(model), trees, heads=heads)
