"""A trained pre-ordering network, and its file."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from moses_ext.text import StrPath
from reorder.network._native import Network
from reorder.network.archive import Archive, Format
from reorder.network.layers import Floats
from reorder.network.learning import Lstm
from reorder.preordering import _native

_FORMAT = Format("tartib preordering", 1, "pre-ordering model")


def spelling_features(word: str) -> tuple[str, ...]:
    """The first is the word itself."""
    form = re.sub(r"\d", "0", word)
    return f"word {form}", f"suffix1 {form[-1:]}", f"suffix2 {form[-2:]}", f"prefix {form[:2]}"


class Model:
    """The first of the `features` stands for all others. Raises ValueError unless the parts fit together."""

    def __init__(
        self, features: list[str], embeddings: Floats, lstms: Sequence[Lstm], output: tuple[Floats, Floats]
    ) -> None:
        self._archive = Archive({"features": features}, embeddings, lstms, output, {})
        self._network = Network(lstms, *output)
        if embeddings.shape != (len(features), len(lstms[0][0])) or len(output[1]) != _native.OUTPUTS:
            raise ValueError("the arrays do not fit together")
        ids = {feature: i for i, feature in enumerate(features)}
        self.look_up = lru_cache(100_000)(lambda word: [ids.get(f, 0) for f in spelling_features(word)])

    def swaps(self, words: Sequence[str]) -> list[float]:
        """Item i * WINDOW + d - 1 is the probability that word i + d is translated before word i."""
        if not words:
            return []
        inputs = self._archive.embeddings[np.array(list(map(self.look_up, words))).T].sum(axis=0)
        outputs = np.empty((len(words), _native.OUTPUTS), np.float32)
        self._network.run(inputs, [len(words)], 1, outputs)
        return _native.predict_swaps(outputs)

    def to_bytes(self) -> bytes:
        return _FORMAT.to_bytes(self._archive)

    @staticmethod
    def load(path: StrPath) -> "Model":
        return _FORMAT.load(path, lambda a: Model(a.header["features"], a.embeddings, a.lstms, a.output))
