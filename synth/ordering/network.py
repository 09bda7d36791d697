"""The transition system's network: its vocabulary and its file. native/ordering/shift_network.hpp runs it."""

import numpy as np

from moses_ext.text import StrPath
from reorder.network.archive import Archive, Format
from reorder.network.layers import Floats
from synth.ordering import _native

NETWORK = "network.npz"

_FORMAT = Format("tartib shift network", 1, "word-ordering network")


def network_bytes(
    embeddings: Floats, inputs: Floats, situations: Floats, output: Floats, bias: Floats
) -> bytes:
    """`inputs` has rows for each place in the window, and `output` one for each hidden unit."""
    others = {"input": inputs.astype(np.float16), "situations": situations.astype(np.float16)}
    return _FORMAT.to_bytes(Archive({}, embeddings, [], (output, bias), others))


def load_network(path: StrPath, rows: int) -> _native.ShiftNetwork:
    """`rows` is the number of embeddings that the model's lexicon calls for."""

    def build(archive: Archive) -> _native.ShiftNetwork:
        inputs, situations = (archive.others[name].astype(np.float32) for name in ("input", "situations"))
        if len(archive.embeddings) != rows or not (
            np.isfinite(inputs).all() and np.isfinite(situations).all()
        ):
            raise ValueError
        by_place = np.hstack(np.split(inputs, _native.WINDOW))
        return _native.ShiftNetwork(
            archive.embeddings, by_place, situations, np.vstack(archive.output).T.copy()
        )

    return _FORMAT.load(path, build)
