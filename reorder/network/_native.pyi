from collections.abc import Sequence

from reorder.network.layers import Floats

class Network:
    def __init__(
        self, lstms: Sequence[tuple[Floats, Floats, Floats]], weights: Floats, bias: Floats
    ) -> None: ...
    def run(self, inputs: Floats, lengths: Sequence[int], threads: int, outputs: Floats) -> None: ...
