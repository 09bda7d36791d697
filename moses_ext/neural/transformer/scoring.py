"""The Transformer's log probabilities of given translations.

The translations in a list differ in few words. So the source is encoded once, and each beginning that they
share is decoded once, as a node of a prefix tree.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import torch

from moses_ext.neural.subwords import END
from moses_ext.neural.transformer.model import padded
from moses_ext.neural.transformer.network import Direction, Memory, Transformer

_MOST_NODES = 500  # attention's work grows with the square of a tree's size
_BATCH_PIECES = 2000

Pieces = Sequence[int]


def score_translations(
    network: Transformer, source: Pieces, translations: Sequence[Pieces], direction: Direction
) -> list[float]:
    """In nats, with the end of the sentence. From target to source, it is the probability of the source."""
    if direction is Direction.TARGET_TO_SOURCE:
        return _score_source(network, source, translations)
    step = -1 if direction is Direction.RIGHT_TO_LEFT else 1
    outputs = [(*pieces[::step], END) for pieces in translations]
    memory = network.encode(padded([[*source, END]], network.device), direction)
    scores: dict[Pieces, float] = {}
    for tree in _prefix_trees(sorted(set(outputs))):
        scores |= tree.scores(network, memory)
    return [scores[pieces] for pieces in outputs]


class _PrefixTree:
    """A node is the beginning of some outputs. The root is the empty one."""

    def __init__(self) -> None:
        self.nodes = {(-1, END): 0}  # by the parent and the last piece
        self._depths = [0]
        self._paths: dict[Pieces, list[int]] = {}  # for each output, the nodes that predict its pieces

    def add(self, output: Pieces) -> None:
        path = [0]
        for piece in output[:-1]:
            node = self.nodes.setdefault((path[-1], piece), len(self.nodes))
            if node == len(self._depths):
                self._depths.append(len(path))
            path.append(node)
        self._paths[output] = path

    def scores(self, network: Transformer, memory: Memory) -> dict[Pieces, float]:
        sees = np.eye(len(self.nodes), dtype=bool)
        for (parent, _), node in self.nodes.items():
            if node:
                sees[node] |= sees[parent]
        device = network.device
        previous = torch.tensor([[piece for _, piece in self.nodes]], device=device)
        depths = torch.tensor([self._depths], device=device)
        states = network.decode(previous, depths, torch.from_numpy(sees)[None].to(device), memory).states[0]
        predicted = network.logits(states, memory.direction).log_softmax(-1).cpu().numpy()
        return {output: float(predicted[path, output].sum()) for output, path in self._paths.items()}


def _prefix_trees(outputs: Sequence[Pieces]) -> Iterator[_PrefixTree]:
    tree = _PrefixTree()
    for output in outputs:
        if len(tree.nodes) > _MOST_NODES:
            yield tree
            tree = _PrefixTree()
        tree.add(output)
    yield tree


def _score_source(network: Transformer, source: Pieces, translations: Sequence[Pieces]) -> list[float]:
    """Nothing is shared here, since each translation is the encoder's input."""
    direction, scores = Direction.TARGET_TO_SOURCE, []
    size = max(1, _BATCH_PIECES // (len(source) + 1))
    for start in range(0, len(translations), size):
        inputs = padded([[*pieces, END] for pieces in translations[start : start + size]], network.device)
        outputs = padded([[*source, END]], network.device).expand(len(inputs), -1)
        states = network.decode_sentences(outputs, network.encode(inputs, direction)).states
        predicted = network.logits(states, direction).log_softmax(-1)
        scores += predicted.gather(2, outputs[..., None]).sum((1, 2)).tolist()
    return scores
