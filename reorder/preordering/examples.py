"""Where the translation of each source word stands, as far as the alignment can be trusted."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.stopping import check_stopped

UNKNOWN = -1

_LENGTHS = range(3, 101)  # shorter lines are mostly dictionary entries
_LEAST_DICE = 0.1


class Example(NamedTuple):
    words: list[str]
    places: list[int]


def collect_examples(corpus: AlignedCorpus, most_words: int, random: np.random.Generator) -> list[Example]:
    """From sentences drawn at random, until they have `most_words`.

    An aligner links many function words to whatever is near the diagonal, which would teach that nothing
    moves. So a word takes its place only from its link with the highest Dice coefficient, if that is high.
    """
    drawn, words = [], 0
    for index in map(int, random.permutation(len(corpus))):
        check_stopped()
        if (length := len(corpus.source[index])) in _LENGTHS and len(corpus.links(index)) > 1:
            drawn.append(index)
            if (words := words + length) >= most_words:
                break

    sources, targets, linked = Counter[str](), Counter[str](), Counter[tuple[str, str]]()
    for source, target, links in _sentences(corpus, drawn):
        sources.update(source)
        targets.update(target)
        linked.update((source[i], target[j]) for i, j in links)
    examples = []
    for source, target, links in _sentences(corpus, drawn):
        places, strengths = [UNKNOWN] * len(source), [_LEAST_DICE] * len(source)
        for i, j in links:
            dice = 2 * linked[source[i], target[j]] / (sources[source[i]] + targets[target[j]])
            if dice >= strengths[i]:
                places[i], strengths[i] = j, dice
        if len(set(places) - {UNKNOWN}) > 1:
            examples.append(Example(source, places))
    return examples


def _sentences(
    corpus: AlignedCorpus, indexes: Iterable[int]
) -> Iterator[tuple[list[str], list[str], list[tuple[int, int]]]]:
    """Each with its translation and links. Equal words are one string, since millions are kept."""
    for index in indexes:
        check_stopped()
        source, target = (list(map(sys.intern, side[index])) for side in (corpus.source, corpus.target))
        yield source, target, corpus.links(index)
