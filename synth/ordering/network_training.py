"""Learns the transition system's network by noise-contrastive estimation (Gutmann and Hyvärinen 2010)."""

import logging
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from reorder.network._native import scatter_add
from reorder.network.layers import Floats, Ints, Parameter
from reorder.network.learning import Embeddings, learning_rate_factor
from synth.dependency import Tree
from synth.ordering import _native
from synth.ordering.network import network_bytes
from synth.ordering.transition import Encoder

_log = logging.getLogger(__name__)

_WORD_SIZE, _HIDDEN_SIZE = 64, 256
_BATCH_WORDS, _NOISE_WORDS = 500, 128
_RATE, _EMBEDDING_RATE = 0.0013, 0.07
_EPOCHS, _PASSES = 2, (3, 1)  # in each epoch: over the treebank, and over the parsed text
_HIDING = 0.05


class _Sentences:
    """The words of some trees, in arrays with a row for each word."""

    def __init__(self, trees: Iterable[Tree], encoder: Encoder) -> None:
        rows, others, windows, situations = [], [], [], []
        for tree in trees:
            words = list(map(encoder.rows_and_tags, tree.words, tree.tags))
            rows.append(np.array([own for own, _ in words], np.int32))
            others.append(np.array([tags for _, tags in words], np.int16))
            windows.append(np.array(_native.windows(tree.heads), np.int8).reshape(len(words), -1))
            situations.append(np.array(_native.situations(len(words), "?" in tree.words), np.int8))
        self.lengths = np.array(list(map(len, rows)))
        self.starts = self.lengths.cumsum() - self.lengths
        self.rows, self.other_tags = np.concatenate(rows), np.concatenate(others)
        self.windows, self.situations = np.concatenate(windows), np.concatenate(situations)

    def batches(self, random: np.random.Generator) -> list[Ints]:
        """The numbers of the sentences in each, for about `_BATCH_WORDS` words."""
        return np.array_split(random.permutation(len(self.lengths)), -(-len(self.rows) // _BATCH_WORDS))

    def noise(self, random: np.random.Generator) -> Ints:
        """Words as often as they occur, each with any of its tags alike, as a bag offers them."""
        drawn = random.integers(len(self.rows), size=_NOISE_WORDS)
        rows = self.rows[drawn]
        rows[:, 0] = self.other_tags[drawn, random.integers(self.other_tags.shape[1], size=len(drawn))]
        return rows


def train_network(
    treebank: Sequence[Tree],
    parsed: Sequence[Tree],
    encoder: Encoder,
    seed: int,
    progress: Callable[[int, int], None],
) -> bytes:
    """Returns the file. Trees are projective, with at most 127 words.

    The network is told which of the two a sentence is from, and is saved as for the first that has any.
    """
    random = np.random.default_rng(seed % 2**64)
    learner = _Learner(encoder.row_count, random)
    kinds = [_Sentences(trees, encoder) for trees in (treebank, parsed) if trees]
    passes = [kind for kind in range(len(kinds)) for _ in range(_PASSES[kind])]
    for epoch in range(_EPOCHS):
        batches = [(kind, batch) for kind in passes for batch in kinds[kind].batches(random)]
        loss = 0.0
        with threadpool_limits(1, "blas"):
            for done, number in enumerate(random.permutation(len(batches)), epoch * len(batches)):
                kind, batch = batches[number]
                loss += learner.step(
                    kinds[kind], batch, kind, learning_rate_factor(done / (_EPOCHS * len(batches)))
                )
                progress(done + 1, _EPOCHS * len(batches))
        _log.info("  epoch %d: a loss of %.3f for each word", epoch + 1, loss / len(batches))
    return learner.to_bytes()


class _Learner:
    def __init__(self, rows: int, random: np.random.Generator) -> None:
        def noise(deviation: float, *shape: int) -> Floats:
            return random.standard_normal(shape, np.float32) * np.float32(deviation)

        self._random = random
        self._embeddings = Embeddings(noise(0.1, rows, _WORD_SIZE))
        self._input = Parameter(noise(0.05, _native.WINDOW * _WORD_SIZE, _HIDDEN_SIZE))
        self._situations = Parameter(
            noise(0, _native.SITUATIONS + 1, _HIDDEN_SIZE)
        )  # the last for parsed text
        self._output = Parameter(noise(0.03, _HIDDEN_SIZE, _WORD_SIZE))
        self._bias = Parameter(noise(0, _WORD_SIZE))

    def to_bytes(self) -> bytes:
        weights = self._input.value, self._situations.value[:-1], self._output.value, self._bias.value
        return network_bytes(self._embeddings.rows, *weights)

    def step(self, sentences: _Sentences, batch: Ints, foreign: int, rate_factor: float) -> float:
        """Returns the mean loss. All the words of the batch are told from the same noise."""
        lengths = sentences.lengths[batch]
        count, offsets = lengths.sum(), np.repeat(lengths.cumsum() - lengths, lengths)
        chosen = np.repeat(sentences.starts[batch], lengths) + np.arange(count) - offsets
        rows = np.concatenate([sentences.rows[chosen], sentences.noise(self._random)])
        # A word that is hidden leaves its tag and ending, from which the network learns to read rare words.
        rows[:, 1] = np.where(self._random.random(len(rows)) < _HIDING, rows[:, 2], rows[:, 1])
        table = self._embeddings.rows
        words = np.vstack([table[rows.T].sum(axis=0), table[0]])
        real, noise = words[:count], words[count:-1]
        windows, situations = sentences.windows[chosen], sentences.situations[chosen].astype(np.int32)
        places = np.where(windows < 0, len(rows), windows + offsets[:, None]).astype(np.int32).ravel()

        inputs = words[places].reshape(count, -1)
        hidden = inputs @ self._input.value
        hidden += (self._situations.value + foreign * self._situations.value[-1])[situations]
        np.maximum(hidden, 0, out=hidden)
        expected = hidden @ self._output.value + self._bias.value
        d_real = _share_of_real((expected * real).sum(axis=1, keepdims=True)) - 1
        d_noise = _share_of_real(expected @ noise.T)

        d_expected = d_real * real + d_noise @ noise
        d_hidden = d_expected @ self._output.value.T
        d_hidden *= hidden > 0
        d_words = np.vstack([d_real * expected, d_noise.T @ expected, np.zeros_like(table[0])])
        scatter_add(d_words, places, (d_hidden @ self._input.value.T).reshape(len(places), -1))
        d_situations = np.zeros_like(self._situations.value)
        scatter_add(d_situations, situations, d_hidden)
        d_situations[-1] = foreign * d_situations.sum(axis=0)

        self._input.update(inputs.T @ d_hidden, _RATE * rate_factor)
        self._situations.update(d_situations, _RATE * rate_factor)
        self._output.update(hidden.T @ d_expected, _RATE * rate_factor)
        self._bias.update(d_expected.sum(axis=0), _RATE * rate_factor)
        self._embeddings.update(rows, d_words[:-1], _EMBEDDING_RATE * rate_factor)
        self._embeddings.update(np.zeros((1, 1), np.int32), d_words[-1:], _EMBEDDING_RATE * rate_factor)
        return -float(np.log(1 + 1e-6 + d_real).sum() + np.log(1 + 1e-6 - d_noise).sum()) / int(count)


def _share_of_real(scores: Floats) -> Floats:
    """The posterior that a word with this score is the real one."""
    return np.asarray(0.5 + 0.5 * np.tanh(0.5 * (scores - math.log(_NOISE_WORDS))), scores.dtype)
