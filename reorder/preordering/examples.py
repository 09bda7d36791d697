"""Where the translation of each source word stands, as far as the alignment can be trusted."""

import sys
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.stopping import check_stopped
from reorder.network.layers import Ints

UNKNOWN = -1

_LENGTHS = range(3, 101)  # shorter lines are mostly dictionary entries
_LEAST_DICE = 0.1


class Example(NamedTuple):
    words: list[str]
    places: Ints


def collect_examples(corpus: AlignedCorpus, most_words: int, random: np.random.Generator) -> list[Example]:
    """From sentences drawn at random, until they have `most_words`.

    An aligner links many function words to whatever is near the diagonal, which would teach that nothing
    moves. So a word takes its place only from its link with the highest Dice coefficient, if that is high.
    """
    drawn = _draw(corpus, most_words, random)
    # Read from front to back, the corpus' pages are given back as it goes.
    linked = [index for index in sorted(drawn) if len(corpus.links(index)) > 1]
    if not linked:
        return []
    examples = {}
    for index, strengths in zip(linked, _dice(corpus, linked), strict=True):
        source = list(map(sys.intern, corpus.source[index]))  # since millions are kept
        places, strongest = [UNKNOWN] * len(source), [_LEAST_DICE] * len(source)
        for (i, j), dice in zip(corpus.links(index), strengths, strict=True):
            if dice >= strongest[i]:
                places[i], strongest[i] = j, dice
        if len(set(places) - {UNKNOWN}) > 1:
            examples[index] = Example(source, np.array(places, np.int32))
    return [examples[index] for index in drawn if index in examples]


def _draw(corpus: AlignedCorpus, most_words: int, random: np.random.Generator) -> list[int]:
    drawn, words, source = [], 0, corpus.source
    for index in map(int, random.permutation(len(corpus))):
        check_stopped()
        end = source._start(index + 1) if index + 1 < len(source) else source.word_count
        if (length := end - source._start(index)) in _LENGTHS:
            drawn.append(index)
            if (words := words + length) >= most_words:
                break
    return drawn


def _dice(corpus: AlignedCorpus, indexes: Sequence[int]) -> Iterator[list[float]]:
    """For each of these sentences, the coefficient of each link's words among them all."""
    source_ids, target_ids = (defaultdict[str, int](count().__next__) for _ in range(2))
    sources, targets, linked_sources, linked_targets = (array("i") for _ in range(4))
    ends = [0]
    for index in indexes:
        check_stopped()
        source = list(map(source_ids.__getitem__, corpus.source[index]))
        target = list(map(target_ids.__getitem__, corpus.target[index]))
        links = corpus.links(index)
        sources.extend(source)
        targets.extend(target)
        linked_sources.extend([source[i] for i, _ in links])
        linked_targets.extend([target[j] for _, j in links])
        ends.append(len(linked_sources))
    pairs = np.array(linked_sources, np.int64) * len(target_ids) + linked_targets
    distinct, counts = np.unique(pairs, return_counts=True)
    dice = 2.0 * counts[np.searchsorted(distinct, pairs)]
    dice /= np.bincount(sources)[linked_sources] + np.bincount(targets)[linked_targets]
    for start, end in pairwise(ends):
        check_stopped()
        yield dice[start:end].tolist()
