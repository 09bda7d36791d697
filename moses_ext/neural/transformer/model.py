"""A trained Transformer with its subwords, and its file."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from moses_ext.neural.storage import reading_network, save_network
from moses_ext.neural.subwords import Subwords
from moses_ext.neural.transformer.network import PADDING, Shape, Transformer

_KIND = "Transformer"


@dataclass(frozen=True)
class Model:
    network: Transformer
    source: Subwords
    target: Subwords
    lexicon: dict[str, str]  # see `lexicon`; empty if the network was trained without hints

    def save(self, path: Path) -> None:
        arrays = {name: weights.half().numpy() for name, weights in self.network.state_dict().items()}
        arrays["source_subwords"] = np.frombuffer(self.source.model, np.uint8)
        arrays["target_subwords"] = np.frombuffer(self.target.model, np.uint8)
        settings = {"shape": asdict(self.network.shape), "simplifies": self.source.simplifies}
        save_network(path, _KIND, settings | {"lexicon": self.lexicon}, arrays)

    @staticmethod
    def load(path: Path) -> "Model":
        with reading_network(path, _KIND) as (settings, arrays):
            source = Subwords(arrays.pop("source_subwords").tobytes(), settings["simplifies"])
            target = Subwords(arrays.pop("target_subwords").tobytes(), False)
            with torch.random.fork_rng():
                network = Transformer(Shape(**settings["shape"]))
            network.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
        return Model(network.eval().requires_grad_(False), source, target, settings.get("lexicon", {}))


def padded(rows: Sequence[Sequence[int]], device: torch.device) -> Tensor:
    longest = max(map(len, rows))
    return torch.tensor([[*row, *[PADDING] * (longest - len(row))] for row in rows], device=device)
