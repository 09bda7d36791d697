"""Trains the supertagger's network on supertags and hints at once."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from reorder.ccg import Category
from reorder.parser.grammar import Grammar
from reorder.parser.model import Model
from reorder.parser.network import BiLstm, Floats, Ints, Parameter, Softmax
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
        self._layers = []
        for size in _LAYER_SIZES:
            self._layers.append(BiLstm(inputs, size, random))
            inputs = 2 * size
        self._outputs = [Softmax(inputs, len(labels)) for labels in (supertags, *self._hints.values())]
        self._squares = np.full(len(lexicon.features), 1e-6, np.float32)

    def model(self, grammar: Grammar) -> Model:
        lstms = [
            (layer.input.value[side], layer.bias.value[side, 0], layer.recurrent.value[side])
            for layer in self._layers
            for side in (0, 1)
        ]
        return Model(
            self._lexicon, lstms, (self._outputs[0].weights.value, self._outputs[0].bias.value), grammar
        )

    def epoch(self, sentences: Sequence[Sentence], start: float, end: float) -> float:
        """One pass, from share `start` of all training to share `end`. Returns the loss per supertag."""
        batches = self._batches(sentences)
        loss = 0.0
        for batch, progress in zip(
            batches, np.linspace(start, end, len(batches), endpoint=False), strict=True
        ):
            loss += self._step(batch, float(min(0.1 + 50 * progress, 1, 1.5 * (1 - progress))))
        return loss / sum(len(sentence.supertags) for sentence in sentences)

    def _batches(self, sentences: Sequence[Sentence]) -> list[list[Sentence]]:
        by_length = defaultdict(list)
        for i in self._random.permutation(len(sentences)):
            by_length[len(sentences[i].words)].append(sentences[i])
        batches = []
        for length, group in by_length.items():
            count = min(-(-length * len(group) // _BATCH_WORDS), len(group))
            batches += [group[i::count] for i in range(count)]
        return [batches[i] for i in self._random.permutation(len(batches))]

    def _step(self, batch: list[Sentence], pace: float) -> float:
        ids = self._input_ids(batch)
        values = self._lexicon.encode(ids).reshape(-1, len(batch), self._layers[0].input.value.shape[1])
        masks = [self._dropout(values, _INPUT_DROPOUT)]
        for layer in self._layers:
            values = layer.forward(values)
            masks.append(self._dropout(values, _DROPOUT))

        states = values.reshape(len(ids), -1)
        d_states = np.zeros_like(states)
        updates: list[tuple[Parameter, Floats]] = []
        losses = [0.0] * len(self._outputs)
        for task, labels in enumerate(self._labels(batch)):
            if (known := labels != _UNLABELLED).any():
                losses[task], gradients = self._outputs[task].loss(states[known], labels[known])
                d_states[known] += gradients.inputs * (_HINT_WEIGHT if task else 1)
                updates += gradients.parameters

        d_values = d_states.reshape(values.shape)
        for layer in reversed(self._layers):
            d_values, parameters = layer.backward(d_values * masks.pop())
            updates += parameters
        for parameter, gradient in updates:
            parameter.update(gradient, _RATE * pace)
        d_inputs = (d_values * masks.pop()).reshape(len(ids), -1)
        self._update_embeddings(ids[:, 1:], d_inputs[:, -EMBEDDING_SIZE:], _EMBEDDING_RATE * pace)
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

    def _dropout(self, values: Floats, rate: float) -> Floats:
        """Works in place, and returns the mask."""
        mask: Floats = (self._random.random(values.shape, np.float32) >= rate) * np.float32(1 / (1 - rate))
        values *= mask
        return mask

    def _update_embeddings(self, features: Ints, d_embeddings: Floats, rate: float) -> None:
        """AdaGrad with one rate for each row, which touches only the rows that were used."""
        used, places = np.unique(features, return_inverse=True)
        occurs = np.zeros((len(used), len(features)), np.float32)
        for column in places.reshape(features.shape).T:
            occurs[column, np.arange(len(features))] += 1
        gradient = occurs @ d_embeddings
        self._squares[used] += (gradient * gradient).mean(axis=1)
        self._lexicon.embeddings[used] -= gradient * (rate / np.sqrt(self._squares[used]))[:, None]
