"""Trains the supertagger's network on supertags and hints at once."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from reorder.ccg import Category
from reorder.network.layers import Floats, Ints, Parameter, Softmax
from reorder.network.learning import Embeddings, Encoder, scheduled_batches
from reorder.parser.grammar import Grammar
from reorder.parser.model import Model
from reorder.parser.treebank import Sentence
from reorder.parser.words import Lexicon

EMBEDDING_SIZE = 64
_LAYER_SIZES = (128, 128)
_BATCH_WORDS = 400
_RATE = 0.004
_EMBEDDING_RATE = 0.05
_INPUT_DROPOUT, _DROPOUT = 0.2, 0.3
_HINT_WEIGHT = 0.5
_COMMON_WORDS = 2000  # rarer words are sometimes hidden, so that the network learns to do without them
_UNLABELLED = -1


class Learner:
    """Changes the embeddings of `lexicon` in place. `sample` shows which hints there are."""

    def __init__(
        self,
        lexicon: Lexicon,
        supertags: Sequence[Category],
        sample: Sequence[Sentence],
        random: np.random.Generator,
    ) -> None:
        self._lexicon, self._random = lexicon, random
        self._supertags = {tag: i for i, tag in enumerate(supertags)}
        self._hints: dict[str, dict[str, int]] = {}
        for task in sorted({task for sentence in sample for task in sentence.hints}):
            counts = Counter(label for sentence in sample for label in sentence.hints.get(task, ()))
            counts.pop("XX", None)  # AUTO's mark for no part of speech
            if counts:
                self._hints[task] = {label: i for i, (label, _) in enumerate(counts.most_common(128))}
        inputs = lexicon.vectors.shape[1] + EMBEDDING_SIZE
        self._encoder = Encoder(inputs, _LAYER_SIZES, (_INPUT_DROPOUT, _DROPOUT), random)
        self._outputs = [
            Softmax(self._encoder.size, len(labels)) for labels in (supertags, *self._hints.values())
        ]
        self._embeddings = Embeddings(lexicon.embeddings)

    def model(self, grammar: Grammar) -> Model:
        output = self._outputs[0].weights.value, self._outputs[0].bias.value
        return Model(self._lexicon, self._encoder.lstms(), output, grammar)

    def epoch(self, sentences: Sequence[Sentence], start: float, end: float) -> float:
        """One pass, from share `start` of all training to share `end`. Returns the loss per supertag."""
        lengths = [len(sentence.words) for sentence in sentences]
        loss = 0.0
        for batch, rate_factor in scheduled_batches(lengths, _BATCH_WORDS, start, end, self._random):
            loss += self._step([sentences[i] for i in batch], rate_factor)
        return loss / sum(len(sentence.supertags) for sentence in sentences)

    def _step(self, batch: list[Sentence], rate_factor: float) -> float:
        ids = self._input_ids(batch)
        values = self._encoder.forward(self._lexicon.encode(ids).reshape(len(batch[0].words), len(batch), -1))
        states = values.reshape(len(ids), -1)
        d_states = np.zeros_like(states)
        updates: list[tuple[Parameter, Floats]] = []
        losses = [0.0] * len(self._outputs)
        for task, labels in enumerate(self._labels(batch)):
            if (known := labels != _UNLABELLED).any():
                losses[task], gradients = self._outputs[task].loss(states[known], labels[known])
                d_states[known] += gradients.inputs * (_HINT_WEIGHT if task else 1)
                updates += gradients.parameters

        d_inputs, parameters = self._encoder.backward(d_states.reshape(values.shape))
        for parameter, gradient in updates + parameters:
            parameter.update(gradient, _RATE * rate_factor)
        d_embeddings = d_inputs.reshape(len(ids), -1)[:, -EMBEDDING_SIZE:]
        self._embeddings.update(ids[:, 1:], d_embeddings, _EMBEDDING_RATE * rate_factor)
        return losses[0]

    def _input_ids(self, batch: list[Sentence]) -> Ints:
        """A row for each word, position by position."""
        columns = zip(*(sentence.words for sentence in batch), strict=True)
        ids = np.array([self._lexicon.look_up(word) for column in columns for word in column], np.int32)
        chance = np.where(ids[:, 0] < _COMMON_WORDS, 1, self._random.random(len(ids)))
        ids[chance < 0.4, 1] = 0  # the word's own embedding
        ids[chance < 0.08, 0] = len(self._lexicon.words)  # and its vector
        return ids

    def _labels(self, batch: list[Sentence]) -> list[Ints]:
        """For each task, in the order of `_input_ids`."""
        blank = [_UNLABELLED] * len(batch[0].words)
        tasks = [[[self._supertags.get(tag, _UNLABELLED) for tag in s.supertags] or blank for s in batch]]
        for task, ids in self._hints.items():
            tasks.append(
                [[ids.get(hint, _UNLABELLED) for hint in s.hints.get(task, ())] or blank for s in batch]
            )
        return [np.array(labels, np.int32).T.ravel() for labels in tasks]
