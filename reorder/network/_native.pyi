from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reorder.network.layers import Floats

class Network:
    def __init__(
        self, lstms: Sequence[tuple[Floats, Floats, Floats]], weights: Floats, bias: Floats
    ) -> None: ...
    def run(self, inputs: Floats, lengths: Sequence[int], threads: int, outputs: Floats) -> None: ...

class QuantizedNetwork:
    """Quicker, and off by a few parts in 10,000."""

    def __init__(
        self, lstms: Sequence[tuple[Floats, Floats, Floats]], weights: Floats, bias: Floats
    ) -> None: ...
    def run(self, inputs: Floats, lengths: Sequence[int], threads: int, outputs: Floats) -> None: ...

def lstm_step(t: int, gates: Floats, cells: Floats, states: Floats) -> None: ...
def lstm_step_back(
    t: int, gates: Floats, cells: Floats, d_states: Floats, d_cells: Floats, d_gates: Floats
) -> None: ...
def scatter_add(sums: Floats, places: NDArray[np.integer], rows: Floats) -> None:
    """`np.add.at(sums, places, rows)`, many times as fast."""
