"""What a word-ordering system is trained on, and with which settings."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from heapq import nsmallest
from itertools import chain
from pathlib import Path
from typing import TypeVar

from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import EstimationOptions, OrderSummary, estimate_lm
from moses_ext.resources import thread_count
from moses_ext.scratch import scratch_corpus
from moses_ext.streaming import map_in_order
from moses_ext.text import TextFile, split_words
from reorder.ccg import Derivation
from synth.dependency import DependencyParser, Tree
from synth.dependency.heads import head_style
from synth.ordering.treebanks import LONGEST_EXAMPLE, line_of, read_any, read_dependencies

AnyTree = TypeVar("AnyTree", Tree, Derivation)

TREEBANK_LM, TEXT_LM = "lm.treebank.arpa.gz", "lm.text.arpa.gz"
INTERPOLATIONS = ("precomputed", "test-time", "free")


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How to train a word-ordering system. The constructor raises TartibError for a bad value."""

    system: str
    lm_order: int
    seed: int
    parse: int = 0
    epochs: int = 1
    beam: int = 1
    update: str = ""
    heads: str = "content"
    interpolation: str = "precomputed"
    lm_weights: Sequence[float] = ()
    without: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.parse < 0 or self.epochs < 1 or not 0 < self.beam <= 10_000:
            raise TartibError(
                "--parse must be at least 0, --epochs at least 1, and --beam 1 to 10,000; change them"
            )
        head_style(self.heads)
        if self.interpolation not in INTERPOLATIONS:
            raise TartibError(
                f"there is no interpolation '{self.interpolation}'; give one of {', '.join(INTERPOLATIONS)}"
            )
        if self.lm_weights and self.interpolation == "free":
            raise TartibError(
                "--interpolation free learns the weights of the n-grams; leave out --lm-weights"
            )
        if self.update == "generative" and not self.has("extensions"):
            raise TartibError("the generative model is one of our extensions; give --update perceptron")

    def has(self, part: str) -> bool:
        return part not in self.without

    @property
    def has_network(self) -> bool:
        return self.update == "generative" and self.has("network")


@dataclass(frozen=True)
class Material:
    """Treebanks, and texts of which the `parser` is to parse `parse` lines, chosen by the `seed`."""

    treebanks: Sequence[TextFile]
    texts: Sequence[TextFile]
    parser: Path | None = None
    parse: int = 0
    seed: int = 0
    threads: int | None = None

    def treebank_lines(self) -> Iterator[str]:
        return (line_of(tree.words) for file in self.treebanks for tree in read_any(file))

    def text_lines(self) -> Iterator[str]:
        return (
            line_of(words) for file in self.texts for line in file.lines() if (words := split_words(line))
        )

    def lines(self) -> Iterator[str]:
        return chain(self.treebank_lines(), self.text_lines())

    def lines_to_parse(self) -> list[str]:
        """A random sample of the text's different lines that are short enough to learn from."""
        if not self.parse:
            return []
        if not self.texts:
            raise TartibError("--parse takes its sentences from the text; give --text")
        lines = (line for line in self.text_lines() if line.count(" ") < LONGEST_EXAMPLE)
        ranked = ((zlib.crc32(line.encode(), self.seed % 2**32), line) for line in lines)
        return list(dict.fromkeys(line for _, line in nsmallest(self.parse, ranked)))

    def parse_dependencies(self) -> Iterator[Tree]:
        lines = map(split_words, self.lines_to_parse())
        return map_in_order(DependencyParser(self.parser).parse, lines, thread_count(self.threads))

    @cached_property
    def dependency_trees(self) -> tuple[list[Tree], list[Tree]]:
        """Those of the treebanks, and those from the parser."""
        gold = [tree for file in self.treebanks for tree in read_dependencies(file)]
        return gold, list(self.parse_dependencies())


def examples(trees: Iterable[AnyTree]) -> list[AnyTree]:
    """Those that have an order to learn, and are short enough."""
    return [tree for tree in trees if 1 < len(tree) <= LONGEST_EXAMPLE]


def estimate(lines: Iterable[str], path: Path, options: EstimationOptions) -> Sequence[OrderSummary]:
    return estimate_lm(scratch_corpus(lines, path.parent), path, **asdict(options))
