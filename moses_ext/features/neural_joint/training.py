"""Training the neural joint model on a word-aligned corpus."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from moses_ext.features.neural_joint._native import affiliate
from moses_ext.features.neural_joint.model import (
    AFTER,
    BEFORE,
    BOUNDARY,
    FERTILITIES,
    HISTORY,
    MISSING,
    MOST_PIECES,
    RARE,
    REACH,
    RESERVED,
    Model,
    Vocabularies,
)
from moses_ext.features.neural_joint.network import JointNetwork
from moses_ext.neural.examples import LinkedPair, batches_by_length, hold_out
from moses_ext.neural.learning import Run, Task, learn
from moses_ext.neural.subwords import learn_subwords

_MOST_WORDS = 30_000
_LONGEST_SENTENCE = 200  # the jump model's work grows with the square of the length


@dataclass(frozen=True)
class Recipe:
    epochs: float = 10
    most_words: int = 7_000_000  # of both sides, over all epochs
    batch_words: int = 5000  # of both sides, with padding
    learning_rate: float = 1e-2
    weight_decay: float = 0.1
    dropout: float = 0.25
    word_dropout: float = 0.1
    history_dropout: float = 0.15  # how often the history is cut short, as it is for an option's estimate
    samples: int = 800  # about how many words stand for the vocabulary in the softmax
    self_normalization: float = 0.1  # the weight of (log Z)², which spares the search the softmax


class _Example(NamedTuple):
    """Source positions count from 1, since 0 is the start of the sentence. The target includes its end."""

    source: NDArray[np.int32]  # numbers in `_Spellings`
    fertilities: NDArray[np.int32]
    predictions: NDArray[np.int32]  # a row for each target word, with the columns below


_WORD, _AFFILIATION, _IS_JUMP, _LAST_POSITION, _LAST_LABEL, _HISTORY = range(6)


class _Spellings:
    """Numbers for all source words, however rare, each with its row of the embeddings and its pieces."""

    def __init__(self, words: Iterable[str], vocabularies: Vocabularies) -> None:
        words = list(words)
        self.numbers = {word: number for number, word in enumerate(words, len(RESERVED))}
        self.ids = torch.tensor([*range(len(RESERVED)), *map(vocabularies.source_id, words)])
        self.pieces = torch.zeros(len(self.ids), MOST_PIECES, dtype=torch.long)
        self.shares = torch.zeros(len(self.ids), MOST_PIECES)
        for word, number in self.numbers.items():
            pieces = vocabularies.pieces(word)
            self.pieces.numpy()[number, : len(pieces)] = pieces
            self.shares.numpy()[number, : len(pieces)] = 1 / len(pieces)


def train_joint_model(pairs: Sequence[LinkedPair], recipe: Recipe, run: Run) -> tuple[Model, float]:
    """Also gives the held-out loss of the words and jumps, in nats a word."""
    pairs = [pair for pair in pairs if max(len(pair.source), len(pair.target)) <= _LONGEST_SENTENCE]
    parts = hold_out(pairs)
    vocabularies = _vocabularies(parts[0])
    spellings = _Spellings(dict.fromkeys(word for pair in pairs for word in pair.source), vocabularies)
    training, held_out = (_examples(part, vocabularies, spellings) for part in parts)
    words = np.concatenate([example.predictions[:, _WORD] for example in training])
    counts = torch.from_numpy(np.bincount(words, minlength=len(vocabularies.target))) + 0.1
    chances = (recipe.samples * counts**0.75 / (counts**0.75).sum()).clamp(max=1)
    exact = Recipe(word_dropout=0, history_dropout=0, self_normalization=0)

    def batches(examples: Sequence[_Example], random: np.random.Generator) -> list[list[_Example]]:
        lengths = [(len(example.source) + 2, len(example.predictions)) for example in examples]
        return batches_by_length(examples, lengths, recipe.batch_words, random)

    def loss(network: JointNetwork, batch: Sequence[_Example]) -> Tensor:
        return sum(_losses(network, batch, spellings, chances, recipe)) / _word_count(batch)

    def held_out_loss(network: JointNetwork) -> float:
        groups = batches(held_out, np.random.default_rng(0))
        losses = [_losses(network, group, spellings, torch.ones_like(chances), exact) for group in groups]
        return float(sum(map(sum, losses))) / _word_count(held_out)

    size = sum(len(example.source) + len(example.predictions) for example in training)
    task = Task(
        make_network=lambda: JointNetwork(vocabularies, counts / counts.sum(), recipe.dropout),
        epoch=lambda random: batches(training, random),
        loss=loss,
        held_out_loss=held_out_loss,
        epochs=min(recipe.epochs, recipe.most_words / size),
        learning_rate=recipe.learning_rate,
        weight_decay=recipe.weight_decay,
    )
    network, best_loss = learn(task, run)
    return Model(vocabularies, {name: each.numpy() for name, each in network.state_dict().items()}), best_loss


def _vocabularies(pairs: Sequence[LinkedPair]) -> Vocabularies:
    def common(words: Iterable[str]) -> list[str]:
        return RESERVED + [word for word, count in Counter(words).most_common(_MOST_WORDS) if count > 1]

    subwords = learn_subwords(Counter(word for pair in pairs for word in pair.source), is_written=False)
    return Vocabularies(
        source=common(subwords.normal_form(word) for pair in pairs for word in pair.source),
        target=common(word for pair in pairs for word in pair.target),
        labels=common(label for pair in pairs for label in pair.labels),
        subwords=subwords,
    )


def _examples(
    pairs: Sequence[LinkedPair], vocabularies: Vocabularies, spellings: _Spellings
) -> list[_Example]:
    word_ids = {word: number for number, word in enumerate(vocabularies.target)}
    label_ids = {label: number for number, label in enumerate(vocabularies.labels)}
    examples = []
    for source, target, links, labels, is_synthetic in pairs:
        words = [*(word_ids.get(word, RARE) for word in target), BOUNDARY]
        tags = [label_ids.get(label, RARE) for label in labels] or [MISSING] * len(target)
        affiliations = [*affiliate(links.tolist(), len(source), len(target)), (len(source), True)]
        rows, history, last = [], [BOUNDARY] * HISTORY, 0
        for word, last_label, (position, is_linked) in zip(
            words, [BOUNDARY, *tags], affiliations, strict=True
        ):
            rows.append([word, position + 1, is_linked and not is_synthetic, last, last_label, *history])
            history = [word, *history[:-1]]
            last = position + 1 if is_linked else last
        fertilities = np.bincount(links[:, 0], minlength=len(source)).clip(max=FERTILITIES - 1)
        if is_synthetic:  # its order and its links are the decoder's, so only its words are learnt
            fertilities[:] = -1
        numbers = [spellings.numbers[word] for word in source]
        examples.append(_Example(*(np.array(each, np.int32) for each in (numbers, fertilities, rows))))
    return examples


def _word_count(examples: Sequence[_Example]) -> int:
    return sum(len(example.predictions) for example in examples)


def _losses(
    network: JointNetwork, batch: Sequence[_Example], spellings: _Spellings, chances: Tensor, recipe: Recipe
) -> tuple[Tensor, Tensor, Tensor]:
    """Of the words, the jumps and the fertilities. `chances` are those of each word's being sampled."""
    device = network.source.device
    source, fertilities, sentences, predictions = _tensors(batch)
    words = spellings.ids[source]
    words = words.masked_fill((torch.rand(words.shape) < recipe.word_dropout) & (words > MISSING), RARE)
    units = network.source_units(
        *(t.to(device) for t in (words, spellings.pieces[source], spellings.shares[source]))
    )
    predictions = _with_histories_cut(predictions, recipe.history_dropout).to(device)
    sentences = sentences.to(device)
    for_words, for_jumps = network.history_units(predictions[:, _HISTORY:], predictions[:, _LAST_LABEL])
    targets, positions, last = (predictions[:, column] for column in (_WORD, _AFFILIATION, _LAST_POSITION))

    # Each sampled word stands for 1 / chance words in the sum Z.
    sample = (torch.rand(chances.shape) < chances).nonzero()[:, 0]
    sample, corrections = sample.to(device), chances[sample].log().to(device)
    own, others = network.word_logits(_at(units.word, sentences, positions) + for_words, targets, sample)
    others = (others - corrections).masked_fill_(targets[:, None] == sample, -1e4)
    of_words = _self_normalized(own, torch.logaddexp(own, others.logsumexp(1)), recipe)

    jumping = predictions[:, _IS_JUMP].bool()
    sentences, positions, last = sentences[jumping], positions[jumping], last[jumping]
    places = torch.arange(units.arriving.shape[1], device=device)
    ends = torch.tensor([len(example.source) + 1 for example in batch], device=device)[sentences]
    leaving = _at(units.leaving, sentences, last) + for_jumps[jumping]
    logits = network.jump_logits(leaving, units.arriving.index_select(0, sentences), places - last[:, None])
    logits = logits.masked_fill((places == 0) | (places > ends[:, None]), -1e4)
    of_jumps = _self_normalized(logits.gather(1, positions[:, None])[:, 0], logits.logsumexp(1), recipe)

    logits = network.fertility_logits(units.fertility).flatten(0, 1)
    of_fertilities = functional.cross_entropy(
        logits, fertilities.flatten().to(device), ignore_index=-1, reduction="sum"
    )
    return of_words, of_jumps, of_fertilities


def _tensors(batch: Sequence[_Example]) -> tuple[Tensor, ...]:
    """The padded source, its fertilities, and for each prediction its sentence and its row."""
    positions = max(len(example.source) for example in batch) + 2
    source, fertilities = (
        np.full((len(batch), positions + 2 * REACH), AFTER),
        np.full((len(batch), positions), -1),
    )
    source[:, : REACH + 1] = BEFORE
    for row, example in enumerate(batch):
        source[row, REACH + 1 :][: len(example.source)] = example.source
        fertilities[row, 1:][: len(example.source)] = example.fertilities
    sentences = np.repeat(np.arange(len(batch)), [len(example.predictions) for example in batch])
    predictions = np.concatenate([example.predictions for example in batch]).astype(np.int64)
    return tuple(map(torch.from_numpy, (source, fertilities, sentences, predictions)))


def _with_histories_cut(predictions: Tensor, rate: float) -> Tensor:
    known = torch.where(
        torch.rand(len(predictions)) < rate, torch.randint(HISTORY, [len(predictions)]), HISTORY
    )
    predictions[:, _HISTORY:].masked_fill_(torch.arange(HISTORY) >= known[:, None], MISSING)
    predictions[:, _LAST_LABEL].masked_fill_(known == 0, MISSING)
    return predictions


def _at(units: Tensor, sentences: Tensor, positions: Tensor) -> Tensor:
    return units.flatten(0, 1).index_select(0, sentences * units.shape[1] + positions)


def _self_normalized(logits: Tensor, log_sums: Tensor, recipe: Recipe) -> Tensor:
    return (log_sums - logits + recipe.self_normalization * log_sums**2).sum()
