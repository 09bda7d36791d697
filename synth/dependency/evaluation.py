"""Scoring a parser against a treebank."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from moses_ext.errors import TartibError
from synth.dependency._native import Tree
from synth.dependency.heads import HeadStyle, head_style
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
    parser: DependencyParser, trees: Sequence[Tree], *, heads: HeadStyle = "content"
) -> Evaluation:
    """Parses the words of `trees`. Both sides are given those `heads`, and then compared."""
    reshape, words = head_style(heads), sum(map(len, trees))
    if not words:
        raise TartibError("there are no trees to score the parser on; give a treebank in CoNLL-U")
    start = time.thread_time()
    parses = [parser.parse(tree.words) for tree in trees]
    seconds = max(time.thread_time() - start, 1e-9)
    tags = attached = arcs = 0
    for pair in zip(trees, parses, strict=True):
        gold, found = map(reshape, pair)
        tags += sum(a == b for a, b in zip(gold.tags, found.tags, strict=True))
        for head, found_head, label, found_label in zip(
            gold.heads, found.heads, gold.labels, found.labels, strict=True
        ):
            attached += head == found_head
            arcs += head == found_head and (head < 0 or label == found_label)
    return Evaluation(
        len(trees),
        words,
        100 * tags / words,
        100 * attached / words,
        100 * arcs / words,
        len(trees) / seconds,
    )
