"""The layers of a network as it is trained, with their gradients.

A batch holds sentences of one length, so nothing is padded. Arrays are (position, sentence, feature), and
inside a layer (direction, position, sentence, feature). What one step does to a cell is in
native/network/lstm_cell.cpp, beside the code that runs trained networks.
"""

from __future__ import annotations  # so that running a network does not import numpy.random

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reorder.network._native import lstm_step, lstm_step_back

Floats = NDArray[np.float32]
Ints = NDArray[np.int32]


class Parameter:
    """An array of weights that Adam (Kingma and Ba 2015) updates."""

    def __init__(self, value: Floats) -> None:
        self.value = value
        self._mean = np.zeros_like(value)
        self._square = np.zeros_like(value)
        self._steps = 0

    def update(self, gradient: Floats, rate: float) -> None:
        """Overwrites `gradient`."""
        self._steps += 1
        self._mean *= 0.9
        self._mean += gradient
        gradient *= gradient
        gradient += 1e-12  # keeps the division safe, and the sums clear of slow subnormal numbers
        self._square *= 0.99
        self._square += gradient
        step = np.divide(self._mean, np.sqrt(self._square, out=gradient), out=gradient)
        step *= rate * (0.1 / (1 - 0.9**self._steps)) / (0.01 / (1 - 0.99**self._steps)) ** 0.5
        self.value -= step


def _uniform(random: np.random.Generator, *shape: int) -> Parameter:
    return Parameter((random.uniform(-1, 1, shape) * (1.5 / shape[-2]) ** 0.5).astype(np.float32))


class Gradients(NamedTuple):
    inputs: Floats
    parameters: list[tuple[Parameter, Floats]]


class BiLstm:
    """One layer. The gates lie in the order input, forget, output, candidate."""

    def __init__(self, inputs: int, size: int, random: np.random.Generator) -> None:
        self.size = size
        self.input = _uniform(random, 2, inputs, 4 * size)
        self.recurrent = _uniform(random, 2, size, 4 * size)
        self.bias = Parameter(np.zeros((2, 1, 4 * size), np.float32))
        self.bias.value[..., size : 2 * size] = 1

    def forward(self, inputs: Floats) -> Floats:
        """Keeps what `backward` needs."""
        length, batch, _ = inputs.shape
        self._inputs = np.stack([inputs, inputs[::-1]]).reshape(2, length * batch, -1)
        self._gates = (self._inputs @ self.input.value).reshape(2, length, batch, -1)
        self._gates += self.bias.value[:, None]
        self._cells, self._states = np.zeros((2, 2, length + 1, batch, self.size), self._gates.dtype)
        for t in range(length):
            if t:
                self._gates[:, t] += self._states[:, t] @ self.recurrent.value
            lstm_step(t, self._gates, self._cells, self._states)
        return np.concatenate([self._states[0, 1:], self._states[1, :0:-1]], axis=-1)

    def backward(self, d_outputs: Floats) -> Gradients:
        length, batch, _ = d_outputs.shape
        d_states = np.empty_like(self._states[:, 1:], order="C")
        d_states[0], d_states[1] = d_outputs[..., : self.size], d_outputs[::-1, :, self.size :]
        d_cells, d_gates = np.zeros_like(d_states[:, :1]), np.empty_like(self._gates)
        backwards = np.ascontiguousarray(self.recurrent.value.swapaxes(1, 2))
        for t in reversed(range(length)):
            lstm_step_back(t, self._gates, self._cells, d_states, d_cells, d_gates)
            if t:
                d_states[:, t - 1] += d_gates[:, t] @ backwards

        d_gates = d_gates.reshape(2, length * batch, -1)
        d_inputs = (d_gates @ self.input.value.swapaxes(1, 2)).reshape(2, length, batch, -1)
        previous = self._states[:, :-1].reshape(2, length * batch, -1)
        return Gradients(
            d_inputs[0] + d_inputs[1, ::-1],
            [
                (self.input, self._inputs.swapaxes(1, 2) @ d_gates),
                (self.recurrent, previous.swapaxes(1, 2) @ d_gates),
                (self.bias, d_gates.sum(axis=1, keepdims=True)),
            ],
        )


class Softmax:
    """The output layer of one task."""

    def __init__(self, inputs: int, labels: int) -> None:
        self.weights = Parameter(np.zeros((inputs, labels), np.float32))
        self.bias = Parameter(np.zeros(labels, np.float32))

    def loss(self, states: Floats, labels: Ints) -> tuple[float, Gradients]:
        """The cross-entropy, summed over the rows of `states`."""
        scores = states @ self.weights.value + self.bias.value
        d_scores = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -30))
        d_scores /= d_scores.sum(axis=1, keepdims=True)
        gold = np.arange(len(labels)), labels
        loss = -float(np.log(d_scores[gold]).sum())
        d_scores[gold] -= 1
        parameters = [(self.weights, states.T @ d_scores), (self.bias, d_scores.sum(axis=0))]
        return loss, Gradients(d_scores @ self.weights.value.T, parameters)
