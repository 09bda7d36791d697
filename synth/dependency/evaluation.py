"""Scoring a parser against a treebank."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from moses_ext.errors import TartibError
from synth.dependency._native import Tree, with_function_heads
from synth.dependency.parser import DependencyParser


@dataclass(frozen=True)
class Evaluation:
    """Scores are percentages of all words, punctuation included."""

    sentences: int
    words: int
    tag_accuracy: float
    uas: float
    """Words with the right head."""
    las: float
    """Words with the right head and label, subtype included."""
    sentences_per_second: float
    """Of processor time, on one thread."""


def evaluate_parser(
    parser: DependencyParser, trees: Sequence[Tree], *, function_heads: bool = False
) -> Evaluation:
    """Parses the words of `trees`. With `function_heads`, both sides are converted and then compared."""
    words = sum(map(len, trees))
    if not words:
        raise TartibError("there are no trees to score the parser on; give a treebank in CoNLL-U")
    start = time.thread_time()
    parses = [parser.parse(tree.words) for tree in trees]
    seconds = max(time.thread_time() - start, 1e-9)
    tags = heads = arcs = 0
    for pair in zip(trees, parses, strict=True):
        gold, found = map(with_function_heads, pair) if function_heads else pair
        tags += sum(a == b for a, b in zip(gold.tags, found.tags, strict=True))
        for head, found_head, label, found_label in zip(
            gold.heads, found.heads, gold.labels, found.labels, strict=True
        ):
            heads += head == found_head
            arcs += head == found_head and (head < 0 or label == found_label)
    return Evaluation(
        len(trees), words, 100 * tags / words, 100 * heads / words, 100 * arcs / words, len(trees) / seconds
    )
