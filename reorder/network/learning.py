"""What the training of every network shares: batches, dropout, embeddings and the learning rate."""

from __future__ import annotations  # so that running a network does not import numpy.random

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from reorder.network._native import scatter_add
from reorder.network.layers import BiLstm, Floats, Gradients, Ints, Parameter

Lstm = tuple[Floats, Floats, Floats]


class Encoder:
    """Stacked layers, with dropout on the inputs and on each layer's outputs."""

    def __init__(
        self, inputs: int, sizes: Sequence[int], dropout: tuple[float, float], random: np.random.Generator
    ) -> None:
        self._input_dropout, self._dropout, self._random = *dropout, random
        self._layers = []
        for size in sizes:
            self._layers.append(BiLstm(inputs, size, random))
            inputs = 2 * size
        self.size = inputs

    def lstms(self) -> list[Lstm]:
        """Input weights, bias and recurrent weights; for each layer first rightward, then leftward."""
        return [
            (layer.input.value[side], layer.bias.value[side, 0], layer.recurrent.value[side])
            for layer in self._layers
            for side in (0, 1)
        ]

    def forward(self, values: Floats) -> Floats:
        """Overwrites `values`."""
        self._masks = [self._drop(values, self._input_dropout)]
        for layer in self._layers:
            values = layer.forward(values)
            self._masks.append(self._drop(values, self._dropout))
        return values

    def backward(self, d_values: Floats) -> Gradients:
        updates: list[tuple[Parameter, Floats]] = []
        for layer in reversed(self._layers):
            d_values, parameters = layer.backward(d_values * self._masks.pop())
            updates += parameters
        return Gradients(d_values * self._masks.pop(), updates)

    def _drop(self, values: Floats, rate: float) -> Floats:
        """Works in place, and returns the mask."""
        if not rate:
            return np.ones(1, np.float32)
        mask: Floats = (self._random.random(values.shape, np.float32) >= rate) * np.float32(1 / (1 - rate))
        values *= mask
        return mask


class Embeddings:
    """Trains `rows` in place, by AdaGrad with one rate for each row. A word is the sum of several."""

    def __init__(self, rows: Floats) -> None:
        self.rows = rows
        self._squares = np.full(len(rows), 1e-6, np.float32)

    def update(self, features: Ints, d_words: Floats, rate: float) -> None:
        """Both have a row for each word. Only the embeddings that were used are touched."""
        used, places = np.unique(features, return_inverse=True)
        gradient = np.zeros((len(used), d_words.shape[1]), np.float32)
        for column in places.reshape(features.shape).T:
            scatter_add(gradient, column, d_words)
        self._squares[used] += (gradient * gradient).mean(axis=1)
        self.rows[used] -= gradient * (rate / np.sqrt(self._squares[used]))[:, None]


def scheduled_batches(
    lengths: Sequence[int], words: int, start: float, end: float, random: np.random.Generator
) -> Iterator[tuple[list[int], float]]:
    """One pass, from share `start` of all training to share `end`.

    A batch has the numbers of sentences of one length, with about `words` in all, and comes with its
    `learning_rate_factor`.
    """
    by_length = defaultdict(list)
    for i in random.permutation(len(lengths)):
        by_length[lengths[i]].append(int(i))
    batches = []
    for length, group in by_length.items():
        count = min(-(-length * len(group) // words), len(group))
        batches += [group[i::count] for i in range(count)]
    progress = np.linspace(start, end, len(batches), endpoint=False)
    for i, done in zip(random.permutation(len(batches)), progress, strict=True):
        yield batches[i], learning_rate_factor(float(done))


def learning_rate_factor(done: float) -> float:
    """What scales the learning rate when this share of training is done. It rises at first and falls to 0."""
    return min(0.1 + 50 * done, 1, 1.5 * (1 - done))
