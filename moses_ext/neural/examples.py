"""The sentence pairs that networks learn from."""

import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.text import Corpus

_MOST_HELD_OUT = 300
_FEWEST_BATCHES, _SMALLEST_BATCH = 50, 500  # a small corpus gets smaller batches, and so enough steps
_SHORTEST_SENTENCE = 4

_Example = TypeVar("_Example")


class LinkedPair(NamedTuple):
    source: Sequence[str]  # protected, as in tables
    target: Sequence[str]
    links: NDArray[np.int32]  # a row for each: the source position, and the target position
    labels: Sequence[str] = ()  # of each target word, if it has any
    is_synthetic: bool = False  # its source is a back-translation

    @property
    def is_entry(self) -> bool:
        """Whether it is too short for a sentence, and so likely from a dictionary."""
        return len(self.target) < _SHORTEST_SENTENCE


def linked_pairs(
    source: Corpus,
    target: Corpus,
    corpus: AlignedCorpus,
    labels: Callable[[int], Sequence[str]] = lambda _: (),
) -> list[LinkedPair]:
    """Those with words on both sides. `labels` gives those of a line's target words."""
    pairs = []
    for line in range(len(corpus)):
        ours, theirs = source[line], target[line]
        if ours and theirs:
            links = np.array(corpus.links(line), np.int32).reshape(-1, 2)
            pairs.append(LinkedPair(_shared(ours), _shared(theirs), links, _shared(labels(line))))
    return pairs


def synthetic_pairs(source: Corpus, target: Corpus, corpus: AlignedCorpus) -> list[LinkedPair]:
    return [pair._replace(is_synthetic=True) for pair in linked_pairs(source, target, corpus)]


def _shared(words: Sequence[str]) -> tuple[str, ...]:
    """One string for all occurrences of a word."""
    return tuple(map(sys.intern, words))


def hold_out(pairs: Sequence[LinkedPair]) -> tuple[list[LinkedPair], list[LinkedPair]]:
    """The pairs to train on, and a few from all over the corpus that tell when to stop."""
    real = [line for line, pair in enumerate(pairs) if not pair.is_synthetic]
    lines = [line for line in real if not pairs[line].is_entry] or real
    held = set(lines[:: max(20, len(lines) // _MOST_HELD_OUT)])
    return [pair for line, pair in enumerate(pairs) if line not in held], [
        pairs[line] for line in sorted(held)
    ]


def batches_by_length(
    examples: Sequence[_Example], lengths: Sequence[tuple[int, int]], size: int, random: np.random.Generator
) -> list[list[_Example]]:
    """Shuffled batches of `size` tokens with their padding, of which there is little.

    `lengths` are those of each example's source and target.
    """
    sources, targets = np.array(lengths).T
    size = min(size, max(_SMALLEST_BATCH, (sources.sum() + targets.sum()) // _FEWEST_BATCHES))
    bands = (np.log(sources) * 6 + random.random()).astype(int)
    # The target's length rises in one band of source lengths and falls in the next.
    order = np.lexsort((random.random(len(examples)), targets * (-1) ** bands, bands))
    batches: list[list[_Example]] = [[]]
    longest = (0, 0)
    for index in order.tolist():
        source, target = lengths[index]
        longest = max(longest[0], source), max(longest[1], target)
        if batches[-1] and (len(batches[-1]) + 1) * sum(longest) > size:
            batches.append([])
            longest = source, target
        batches[-1].append(examples[index])
    return [batches[index] for index in random.permutation(len(batches))]
