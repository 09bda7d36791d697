"""Word vectors from unlabelled text.

A word is described by what stands one and two places to its left and right, which says much about its
syntax and little about its topic. The positive pointwise mutual information of words and such contexts is
reduced by a truncated singular value decomposition.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reorder.network.layers import Floats

DIMENSIONS = 96
_MAX_WORDS = 56_000
_CONTEXT_WORDS = 600  # rarer neighbours count as their last two letters
_CONTEXT_ENDINGS = 150
_OFFSETS = (-2, -1, 1, 2)
_POWER_ITERATIONS = 3
SCALE = 32  # vectors are stored as bytes: this many steps to a standard deviation


def learn_vectors(
    sentences: Sequence[Sequence[str]], random: np.random.Generator
) -> tuple[list[str], NDArray[np.int8]]:
    """The words seen more than once, commonest first, and a row for each."""
    counts = Counter(word for sentence in sentences for word in sentence)
    ranked = [word for word, _ in counts.most_common()]
    words = [word for word in ranked[:_MAX_WORDS] if counts[word] > 1]
    if not words:
        return words, np.zeros((0, DIMENSIONS), np.int8)
    association = _context_counts(sentences, ranked, len(words))
    _weigh(association)
    vectors = _reduce(association, random)
    vectors *= DIMENSIONS**0.5 / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-6)
    return words, np.clip(np.rint(vectors * SCALE), -127, 127).astype(np.int8)


def _context_counts(sentences: Sequence[Sequence[str]], ranked: list[str], rows: int) -> Floats:
    rare = ranked[_CONTEXT_WORDS:]
    endings = Counter(word[-2:] for word in rare).most_common(_CONTEXT_ENDINGS)
    ending_class = {ending: _CONTEXT_WORDS + i for i, (ending, _) in enumerate(endings)}
    other = _CONTEXT_WORDS + _CONTEXT_ENDINGS
    edge = other + 1
    frequent = range(len(ranked) - len(rare))
    class_of = np.array([*frequent, *(ending_class.get(word[-2:], other) for word in rare), edge])

    rank = {word: i for i, word in enumerate(ranked)}
    gap = (len(ranked), len(ranked))
    text = np.fromiter((i for sentence in sentences for i in (*map(rank.get, sentence), *gap)), np.int64)
    classes, kept = class_of[text], text < rows
    table = np.zeros((rows, len(_OFFSETS), edge + 1), np.float32)
    for place, offset in enumerate(_OFFSETS):
        cells, counts = np.unique((text * (edge + 1) + np.roll(classes, -offset))[kept], return_counts=True)
        table[cells // (edge + 1), place, cells % (edge + 1)] = counts
    return table.reshape(rows, -1)


def _weigh(table: Floats) -> None:
    """Turns counts into log(1 + observed / expected), a smooth form of positive PMI, in rows of length 1."""
    contexts = table.sum(axis=0) + 1
    for row in table:
        seen = row.nonzero()
        expected = row.sum() * contexts[seen] / contexts.sum()
        weights = np.log1p(row[seen] / (expected + 0.5))
        row[seen] = weights / np.linalg.norm(weights)


def _reduce(table: Floats, random: np.random.Generator) -> Floats:
    """A randomised SVD. The singular values are damped, so that the first few do not drown the rest."""
    basis = random.standard_normal((table.shape[1], DIMENSIONS + 32), np.float32)
    for _ in range(_POWER_ITERATIONS):
        basis = np.linalg.qr(table.T @ (table @ basis)).Q
    projected = table @ basis
    variances, axes = np.linalg.eigh((projected.T @ projected).astype(np.float64))
    scaled = axes[:, -DIMENSIONS:] / np.maximum(variances[-DIMENSIONS:], 1e-6) ** 0.35
    vectors: Floats = projected @ scaled.astype(np.float32)
    return vectors
