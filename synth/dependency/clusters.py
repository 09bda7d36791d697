"""Word clusters from unlabelled text, which tell the parser about words that its treebank lacks."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reorder.network.layers import Floats
from reorder.parser.vectors import learn_vectors
from synth.dependency._native import Clusters

_COARSE, _FINE = 64, 512
_FITTED_WORDS = 15_000  # the vectors of rarer words are too noisy to shape the clusters
_ITERATIONS = 12


def learn_clusters(sentences: Sequence[Sequence[str]], seed: int) -> Clusters:
    random = np.random.default_rng(seed)
    words, vectors = learn_vectors(sentences, random)
    if not words:
        return Clusters([], [], [])
    coarse, fine = (_k_means(vectors.astype(np.float32), count, random) + 1 for count in (_COARSE, _FINE))
    return Clusters(words, coarse.tolist(), fine.tolist())


def _k_means(vectors: Floats, count: int, random: np.random.Generator) -> NDArray[np.intp]:
    """The cluster of each row, by cosine. The first rows, the commonest words, seed the clusters."""
    fitted = vectors[:_FITTED_WORDS]
    centres = random.permutation(fitted[: 6 * count])[:count]
    for _ in range(_ITERATIONS):
        np.add.at(centres, (fitted @ centres.T).argmax(axis=1), fitted)
        centres /= np.maximum(np.linalg.norm(centres, axis=1, keepdims=True), 1e-6)
    nearest: NDArray[np.intp] = (vectors @ centres.T).argmax(axis=1)
    return nearest
