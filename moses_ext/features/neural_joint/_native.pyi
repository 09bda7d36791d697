from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from moses_ext.features._native import Factory

class Network:
    def __init__(
        self,
        words: Sequence[str],
        labels: Sequence[str],
        history: NDArray[np.float32],
        label_rows: NDArray[np.float32],
        word_output: NDArray[np.float32],
        jump_output: NDArray[np.float32],
        /,
    ) -> None: ...

def neural_joint(name: str, first: int, network: Network, label_factor: int, /) -> Factory: ...
def affiliate(
    links: Sequence[Sequence[int]], source_size: int, target_size: int, /
) -> list[tuple[int, bool]]:
    """For each target word, the position of its source word, and whether the two are linked."""
