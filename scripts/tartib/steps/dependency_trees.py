"""The steps of training that give both sides of a corpus their dependency trees."""

import logging
import random
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from moses_ext.errors import input_error
from moses_ext.resources import thread_count
from moses_ext.streaming import map_in_order
from moses_ext.text import StrPath, split_words, write_atomically
from moses_ext.text.writing import copy_file
from synth.dependency import DependencyParser, Tree, conllu_text
from synth.dependency._native import projectivize
from synth.dependency.conllu import read_treebank
from synth.dependency.heads import head_style
from synth.dependency.matching import read_trees_of
from synth.dependency.parser import ENGLISH
from synth.dependency.training import train_parser
from synth.synthesis.recipe import SOURCE_PARSER
from synth.transfer.extraction import prepared
from tartib.pipeline.inputs import Text, file_sha256
from tartib.pipeline.staging import Stage

_log = logging.getLogger(__name__)

_MOST_WORDS = 500_000  # of the corpus' own trees to train a parser on; more add time but little accuracy


def parser_file(model: StrPath | None) -> Path:
    """That of `model`, by default the English one. It is checked."""
    DependencyParser(model)
    return Path(model or ENGLISH)


def adopt_source_parser(stage: Stage, model: Path) -> None:
    def copy(folder: Path) -> dict[str, Any]:
        copy_file(model, folder / SOURCE_PARSER)
        return {}

    stage.run("copy of the source parser", file_sha256(model), copy)


def make_source_parser(
    stage: Stage,
    treebanks: Sequence[Text],
    text: Text,
    trees: Sequence[Tree],
    language: str | None,
    heads: str,
    threads: int | None,
) -> None:
    """Trains SOURCE_PARSER on the `treebanks`, or if there are none, on the `trees` of the source `text`."""
    reshape = head_style(heads)

    def make(folder: Path) -> dict[str, Any]:
        report = train_parser(
            [reshape(tree) for file in treebanks for tree in read_treebank(file)] or list(_sample(trees)),
            folder / SOURCE_PARSER,
            text=map(split_words, text.lines()),
            language=language,
            threads=threads,
            progress=stage.progress,
        )
        return {"trees": report.sentences, "lifted": report.lifted_trees}

    learned_from = [file.sha256 for file in treebanks] or stage.text(_file_of("source")).sha256
    report = stage.run("source parser", [learned_from, text.sha256, language, heads], make)
    _log.info("  learned from %s trees, of which %s were lifted", *(f"{n:,}" for n in report.values()))


def make_trees(
    stage: Stage, role: str, text: Text, origin: Text | Path, heads: str, threads: int | None
) -> list[Tree]:
    """A `prepared` tree for each line of `text`, from the user's trees or from a parser's file."""
    reshape, name = head_style(heads), _file_of(role)

    def found() -> Iterator[Tree]:
        if isinstance(origin, Text):
            return read_trees_of(text, origin)
        return map_in_order(
            DependencyParser(origin).parse, map(split_words, text.lines()), thread_count(threads)
        )

    def make(folder: Path) -> dict[str, Any]:
        lifted = 0
        with write_atomically(folder / name) as stream:
            for done, (tree, arcs) in enumerate(map(projectivize, found()), 1):
                lifted += arcs > 0
                stream.write(conllu_text(reshape(tree)).encode())
                stage.progress(done, text.line_count)
        return {"lifted": lifted}

    if not text.corpus.word_count:
        raise input_error(text.name, None, "holds no words", "give a sentence to a line")
    sha256 = origin.sha256 if isinstance(origin, Text) else file_sha256(origin)
    report = stage.run(f"{role} trees", [text.sha256, sha256, heads], make)
    if isinstance(origin, Text):
        _log.info("  %s were not projective, and have been lifted", f"{report['lifted']:,}")
    return [prepared(tree) for tree in read_trees_of(text, stage.text(name))]


def _file_of(role: str) -> str:
    return f"trees.{role}.conllu.gz"


def _sample(trees: Sequence[Tree]) -> Iterable[Tree]:
    words = 0
    for tree in random.Random(0).sample(trees, len(trees)):
        if words > _MOST_WORDS:
            return
        words += len(tree)
        yield tree
