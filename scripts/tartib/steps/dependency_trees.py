"""The step that gives a side of the corpus its dependency trees."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from moses_ext.errors import input_error
from moses_ext.resources import thread_count
from moses_ext.streaming import map_in_order
from moses_ext.text import StrPath, split_words, write_atomically
from synth.dependency import DependencyParser, Tree, conllu_text
from synth.dependency._native import projectivize
from synth.dependency.heads import head_style
from synth.dependency.matching import read_trees_of
from synth.dependency.parser import ENGLISH
from synth.transfer.extraction import prepared
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ParsedText:
    text: Text
    conllu: Text

    @cached_property
    def trees(self) -> list[Tree]:
        """A `prepared` tree for each line."""
        return [prepared(tree) for tree in read_trees_of(self.text, self.conllu)]


def parser_file(model: StrPath | None) -> Path:
    """That of `model`, by default the English one. It is checked."""
    DependencyParser(model)
    return Path(model or ENGLISH)


def make_trees(
    stage: Stage, role: str, text: Text, origin: Text | Path, heads: str, threads: int | None
) -> ParsedText:
    """`origin` is the user's trees, or a parser's file."""
    if not text.corpus.word_count:
        raise input_error(text.name, None, "holds no words", "give a sentence to a line")
    name = f"trees.{role}.conllu.gz"
    report = stage.run(f"{role} trees", _write_trees, text, origin, heads, name, threads)
    if isinstance(origin, Text):
        _log.info("  %s were not projective, and have been lifted", f"{report['lifted']:,}")
    return ParsedText(text, stage.text(name))


def _write_trees(
    work: Work, text: Text, origin: Text | Path, heads: str, name: str, threads: int | None
) -> Report:
    reshape, lifted = head_style(heads), 0
    with write_atomically(work.folder / name) as stream:
        for done, (tree, arcs) in enumerate(map(projectivize, _trees(text, origin, threads)), 1):
            lifted += arcs > 0
            stream.write(conllu_text(reshape(tree)).encode())
            work.progress(done, text.line_count)
    return {"lifted": lifted}


def _trees(text: Text, origin: Text | Path, threads: int | None) -> Iterator[Tree]:
    if isinstance(origin, Text):
        return read_trees_of(text, origin)
    return map_in_order(DependencyParser(origin).parse, map(split_words, text.lines()), thread_count(threads))
