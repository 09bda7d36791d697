"""How well and how fast a model parses."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from reorder.ccg import Derivation
from reorder.parser.parser import Parser
from reorder.parser.treebank import Sentence, subtrees


@dataclass(frozen=True)
class Evaluation:
    """Shares are percentages, and None where the data has nothing to compare with."""

    sentences: int
    words: int
    tagger_accuracy: float | None
    """Of all words, punctuation included, those whose likeliest supertag is right."""
    parser_accuracy: float | None
    """The same for the supertags of the parses, fragments included."""
    bracket_f1: float | None
    """Of the unlabelled spans of two or more words, punctuation apart."""
    coverage: float
    """Sentences with a spanning parse."""
    sentences_per_second: float
    """Of processor time, so for one core. It includes tagging, but not loading the model."""


def evaluate(parser: Parser, sentences: Sequence[Sentence]) -> Evaluation:
    lines = [sentence.words for sentence in sentences]
    started = time.process_time()
    parses = list(parser.parse(lines))
    seconds = max(time.process_time() - started, 1e-6)

    pairs = list(zip(sentences, (parse.derivation for parse in parses), strict=True))
    tagged = [(sentence, found) for sentence, found in pairs if sentence.supertags]
    gold = [str(tag) for sentence, _ in tagged for tag in sentence.supertags]

    def accuracy(tags: list[str]) -> float | None:
        return 100 * sum(map(str.__eq__, gold, tags)) / len(gold) if gold else None

    shared = total = 0
    for sentence, found in pairs:
        if sentence.tree is not None:
            counted = [not tag.is_punctuation for tag in sentence.supertags]
            expected, made = _brackets(sentence.tree, counted), _brackets(found, counted)
            shared += len(expected & made)
            total += len(expected) + len(made)

    return Evaluation(
        sentences=len(lines),
        words=sum(map(len, lines)),
        tagger_accuracy=accuracy(
            [tag for tags in parser.supertag(s.words for s, _ in tagged) for tag in tags]
        ),
        parser_accuracy=accuracy([str(tag) for _, found in tagged for tag in found.supertags]),
        bracket_f1=200 * shared / total if total else None,
        coverage=100 * sum(parse.spanning for parse in parses) / len(lines),
        sentences_per_second=len(lines) / seconds,
    )


def _brackets(derivation: Derivation, counted: list[bool]) -> set[tuple[int, int]]:
    """Spans, in positions among the counted words."""
    spans, start = set(), 0
    for node in (node for tree in derivation.fragments for node in subtrees(tree)):
        spans.add((sum(counted[:start]), sum(counted[: start + len(node)])))
        start += not node.children  # nodes come top down, left to right
    return {(start, end) for start, end in spans if end - start > 1}
