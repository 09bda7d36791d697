"""A trained neural joint model: its file, and its source half, which runs once a sentence without torch."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from moses_ext.features.neural_joint._native import Network
from moses_ext.neural.storage import Arrays, reading_network, save_network
from moses_ext.neural.subwords import Subwords

# These are as in native/features/neural_joint/network.hpp.
HISTORY = 3
LONGEST_JUMP = 8  # longer ones count as this
FERTILITIES = 3  # no link, one, and more
RARE, BOUNDARY, MISSING = range(3)
RESERVED = ["<rare>", "<boundary>", "<missing>"]  # no word looks like these, since < is protected

BEFORE, AFTER = BOUNDARY, MISSING  # in the source, the words that pad a sentence
REACH = 4  # source words seen on each side
MOST_PIECES = 4  # of a source word

_KIND = "neural joint model"
_BLAS, _BLAS_LOCK = ThreadpoolController().select(user_api="blas"), threading.Lock()


@dataclass(frozen=True)
class Vocabularies:
    """Each list begins with RESERVED."""

    source: list[str]
    target: list[str]
    labels: list[str]
    subwords: Subwords  # of the source

    def source_id(self, word: str) -> int:
        return self._source_ids.get(self.subwords.normal_form(word), RARE)

    def pieces(self, word: str) -> list[int]:
        return list(self.subwords.of_word(word)[:MOST_PIECES])

    @cached_property
    def _source_ids(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.source)}


class Model:
    """`weights` are those of `training.JointNetwork`, by their names."""

    def __init__(self, vocabularies: Vocabularies, weights: Arrays) -> None:
        self.vocabularies = vocabularies
        self._weights = weights = {name: array.astype(np.float32) for name, array in weights.items()}
        embeddings = weights["target"]
        by_place = np.split(weights["history.weight"], HISTORY, axis=1)
        self.target_half = Network(
            vocabularies.target,
            vocabularies.labels,
            np.hstack([_product(embeddings, layer) for layer in by_place]),
            weights["labels"],
            np.column_stack([embeddings, weights["word_bias"]]),
            np.column_stack([weights["jumps"], weights["jump_bias"]]),
        )

    def save(self, path: Path) -> None:
        names = self.vocabularies
        arrays = {name: array.astype(np.float16) for name, array in self._weights.items()}
        arrays["subwords"] = np.frombuffer(names.subwords.model, np.uint8)
        settings = {"source": names.source, "target": names.target, "labels": names.labels}
        save_network(path, _KIND, settings | {"simplifies": names.subwords.simplifies}, arrays)

    @staticmethod
    def load(path: Path) -> "Model":
        with reading_network(path, _KIND) as (settings, arrays):
            subwords = Subwords(arrays.pop("subwords").tobytes(), settings.pop("simplifies"))
            return Model(Vocabularies(subwords=subwords, **settings), arrays)

    def source_rows(self, words: Sequence[str]) -> NDArray[np.float32]:
        """For the start of the sentence, each word and its end; see Network::source_width."""
        weights = self._weights
        before, after = ([weights["source"][padding]] * (REACH + 1) for padding in (BEFORE, AFTER))
        vectors = np.stack([*before, *map(self._vector, words), *after])
        windows = np.hstack([vectors[start : start + len(words) + 2] for start in range(2 * REACH + 1)])
        units = _product(windows, weights["window.weight"]) + weights["window.bias"]
        for_target, for_fertility = np.split(units, [-weights["fertilities"].shape[1]], axis=1)
        logits = _product(np.maximum(for_fertility, 0), weights["fertilities"])
        return np.hstack([for_target, logits - np.logaddexp.reduce(logits, axis=1, keepdims=True)])

    def _vector(self, word: str) -> NDArray[np.float32]:
        pieces = self._weights["pieces"][self.vocabularies.pieces(word)]
        vector: NDArray[np.float32] = self._weights["source"][
            self.vocabularies.source_id(word)
        ] + pieces.mean(0)
        return vector


def _product(rows: NDArray[np.float32], layer: NDArray[np.float32]) -> NDArray[np.float32]:
    """On one thread, since BLAS's others would spin all through the search. Its limit is global."""
    with _BLAS_LOCK, _BLAS.limit(limits=1):
        return rows @ layer.T
