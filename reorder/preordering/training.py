"""Learns the pre-ordering network from an aligned corpus."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from moses_ext.errors import input_error
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.stopping import check_stopped
from reorder.network.layers import Floats, Ints, Parameter
from reorder.network.learning import Embeddings, Encoder, scheduled_batches
from reorder.preordering import _native
from reorder.preordering.examples import Example, collect_examples
from reorder.preordering.model import Model, spelling_features

_log = logging.getLogger(__name__)

_MOST_WORDS = 2_000_000
_WORDS_TO_READ, _FEWEST_EPOCHS, _MOST_EPOCHS = 1_500_000, 2, 6
_EMBEDDING_SIZE, _LAYER_SIZES, _DROPOUT = 64, (64, 64), 0.2
_BATCH_WORDS = 800
_RATE, _EMBEDDING_RATE = 0.006, 0.1


def train_preordering(corpus: AlignedCorpus, seed: int, progress: Callable[[int, int], None]) -> Model:
    """`progress` is told after each batch how many words of how many have been read."""
    random = np.random.default_rng(seed)
    examples = collect_examples(corpus, _MOST_WORDS, random)
    if not examples:
        problem = "no sentence has enough links to learn word order from"
        raise input_error(corpus.name, None, problem, "leave preordering out of --reordering")
    words = sum(len(example.words) for example in examples)
    if words > _WORDS_TO_READ:  # no sentence is seen twice, so none is learnt by heart
        epochs, dropout = 1, 0.0
    else:
        epochs, dropout = min(max(round(_WORDS_TO_READ / words), _FEWEST_EPOCHS), _MOST_EPOCHS), _DROPOUT
    learner = _Learner(examples, dropout, random)
    del examples
    read = 0
    for epoch in range(epochs):
        nats = weight = 0.0
        # The matrices are so small that more threads only wait for each other.
        with threadpool_limits(1, "blas"):
            for batch_words, (batch_nats, batch_weight) in learner.epoch(
                epoch / epochs, (epoch + 1) / epochs
            ):
                nats, weight, read = nats + batch_nats, weight + batch_weight, read + batch_words
                progress(read, epochs * words)
        bits = nats / (weight or 1) / math.log(2)
        _log.info("  pre-ordering, epoch %d of %d: %.3f bits for a pair of words", epoch + 1, epochs, bits)
    return learner.model()


class _Learner:
    def __init__(self, examples: Sequence[Example], dropout: float, random: np.random.Generator) -> None:
        self._random = random
        counts: Counter[str] = Counter()
        for word, count in Counter(word for example in examples for word in example.words).items():
            check_stopped()
            counts.update(dict.fromkeys(spelling_features(word), count))
        self._features = ["", *(feature for feature, count in counts.most_common() if count > 1)]
        # Rare words are often hidden, so that the network learns to do without them.
        self._hiding = np.array([max(2 / (2 + counts[feature]), 0.03) for feature in self._features])
        self._embeddings = Embeddings(self._noise(0.1, len(self._features), _EMBEDDING_SIZE))
        self._encoder = Encoder(_EMBEDDING_SIZE, _LAYER_SIZES, (dropout, dropout), random)
        self._weights = Parameter(self._noise(0.05, self._encoder.size, _native.OUTPUTS))
        self._bias = Parameter(np.zeros(_native.OUTPUTS, np.float32))
        look_up = self.model().look_up
        self._ids = []
        for example in examples:
            check_stopped()
            self._ids.append(np.array(list(map(look_up, example.words)), np.int32))
        self._places = [example.places for example in examples]

    def model(self) -> Model:
        output = self._weights.value, self._bias.value
        return Model(self._features, self._embeddings.rows, self._encoder.lstms(), output)

    def epoch(self, start: float, end: float) -> Iterator[tuple[int, tuple[float, float]]]:
        """For each batch: its words, and its loss in nats with the weight of its pairs."""
        for batch, rate_factor in scheduled_batches(
            list(map(len, self._ids)), _BATCH_WORDS, start, end, self._random
        ):
            places = np.stack([self._places[i] for i in batch])
            yield places.size, self._step(np.stack([self._ids[i] for i in batch]), places, rate_factor)

    def _step(self, ids: Ints, places: Ints, rate_factor: float) -> tuple[float, float]:
        """The arrays are (sentence, position, ...); the encoder's have those two the other way round."""
        ids[..., 0] *= self._random.random(places.shape) > self._hiding[ids[..., 0]]
        states = self._encoder.forward(self._embeddings.rows[ids.T].sum(axis=0))
        states = states.swapaxes(0, 1).reshape(places.size, -1)
        outputs = states @ self._weights.value + self._bias.value
        d_outputs = np.zeros_like(outputs)
        shape = *places.shape, -1
        loss = _native.add_loss(outputs.reshape(shape), places, d_outputs.reshape(shape))

        d_inputs, updates = self._encoder.backward(
            (d_outputs @ self._weights.value.T).reshape(shape).swapaxes(0, 1)
        )
        updates += [(self._weights, states.T @ d_outputs), (self._bias, d_outputs.sum(axis=0))]
        for parameter, gradient in updates:
            parameter.update(gradient, _RATE * rate_factor)
        features = ids.swapaxes(0, 1).reshape(places.size, -1)
        self._embeddings.update(features, d_inputs.reshape(places.size, -1), _EMBEDDING_RATE * rate_factor)
        return loss

    def _noise(self, deviation: float, *shape: int) -> Floats:
        return self._random.standard_normal(shape, np.float32) * np.float32(deviation)
