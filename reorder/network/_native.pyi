from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reorder.network.layers import Floats

class Network:
    def __init__(
        self, lstms: Sequence[tuple[Floats, Floats, Floats]], weights: Floats, bias: Floats
    ) -> None: ...
    def run(self, inputs: Floats, lengths: Sequence[int], threads: int, outputs: Floats) -> None: ...

def scatter_add(sums: Floats, places: NDArray[np.integer], rows: Floats) -> None:
    """`np.add.at(sums, places, rows)`, many times as fast."""
