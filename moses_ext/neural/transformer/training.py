"""Training the Transformer on a word-aligned corpus."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from moses_ext.errors import TartibError
from moses_ext.neural.examples import LinkedPair, batches_by_length, hold_out
from moses_ext.neural.learning import Run, Task, learn
from moses_ext.neural.subwords import END, UNKNOWN, Subwords, learn_subwords
from moses_ext.neural.transformer.lexicon import learn_lexicon, look_up, with_hints
from moses_ext.neural.transformer.model import Model, padded
from moses_ext.neural.transformer.network import LONGEST, PADDING, Direction, Shape, Transformer


@dataclass(frozen=True)
class Recipe:
    width: int = 192
    hidden: int = 384
    encoder_layers: int = 3
    decoder_layers: int = 3
    epochs: float = 27
    most_pieces: int = 30_000_000  # of both sides, over all epochs
    batch_pieces: int = 4000  # of both sides, with padding
    learning_rate: float = 4e-3
    weight_decay: float = 0.15
    dropout: float = 0.15
    word_dropout: float = 0.05
    label_smoothing: float = 0.1
    guidance: float = 0.3  # the weight of the loss that draws one head's attention to the word links
    dictionary_share: float = 0.1  # the most pieces that a pass takes from entries, for each from sentences
    shares: tuple[float, float, float] = (0.4, 0.3, 0.3)  # of the batches, for each Direction


class _Example(NamedTuple):
    source: NDArray[np.int32]
    target: NDArray[np.int32]
    links: NDArray[np.int16]  # a row for each source piece and target piece of linked words
    is_hint: NDArray[np.bool_]  # for each source piece
    is_entry: bool  # of a dictionary, it seems


class _Batch(NamedTuple):
    examples: Sequence[_Example]
    direction: Direction


def train_transformer(pairs: Sequence[LinkedPair], recipe: Recipe, run: Run) -> tuple[Model, float]:
    """Also gives the held-out loss, in nats a piece. Pairs that are too long for the network are left out."""
    source = learn_subwords(Counter(word for pair in pairs for word in pair.source), is_written=False)
    target = learn_subwords(Counter(word for pair in pairs for word in pair.target), is_written=True)
    parts = hold_out(pairs)
    real = (pair for pair in parts[0] if not pair.is_synthetic)
    lexicon = learn_lexicon(real, source)
    training, held_out = (_examples(part, source, target, lexicon) for part in parts)
    if not (training and held_out):
        raise TartibError(
            f"nearly all sentences have over {LONGEST} subwords; split them, or leave out --neural"
        )
    sizes = recipe.width, recipe.hidden, recipe.encoder_layers, recipe.decoder_layers
    shape = Shape(len(source), len(target), *sizes, has_shortcut=True)

    def epoch(random: np.random.Generator) -> list[_Batch]:
        groups = _groups(_one_pass(training, recipe.dictionary_share, random), recipe.batch_pieces, random)
        directions = random.choice(len(Direction), len(groups), p=recipe.shares)
        return [_Batch(group, Direction(number)) for group, number in zip(groups, directions, strict=True)]

    def held_out_loss(network: Transformer) -> float:
        groups = _groups(held_out, recipe.batch_pieces, np.random.default_rng(0))
        total = sum(_log_loss(network, _Batch(group, Direction.LEFT_TO_RIGHT)) for group in groups)
        return total / sum(len(example.target) + 1 for example in held_out)

    pieces = _pieces(_one_pass(training, recipe.dictionary_share, np.random.default_rng(0)))
    task = Task(
        make_network=lambda: Transformer(shape, recipe.dropout),
        epoch=epoch,
        loss=lambda network, batch: _training_loss(network, batch, recipe),
        held_out_loss=held_out_loss,
        epochs=min(recipe.epochs, recipe.most_pieces / pieces),
        learning_rate=recipe.learning_rate,
        weight_decay=recipe.weight_decay,
    )
    network, loss = learn(task, run)
    return Model(network, source, target, lexicon), loss


def _examples(
    pairs: Sequence[LinkedPair], source: Subwords, target: Subwords, lexicon: Mapping[str, str]
) -> list[_Example]:
    examples = []
    for pair in pairs:
        given = with_hints(pair.source, look_up(pair.source, lexicon, source), source, target)
        ours, theirs = np.array(given.pieces, np.int32), np.array(target.encode(pair.target), np.int32)
        if max(len(ours) + 1, len(theirs)) >= LONGEST:
            continue
        is_linked = np.zeros((len(pair.source), len(pair.target)), bool)
        is_linked[tuple(pair.links.T)] = True
        of_pieces = is_linked[given.words][:, target.word_numbers(pair.target)]
        # A piece that copies a hint is linked to that, and any other to its word's own pieces.
        is_copy = of_pieces & (ours[:, None] == theirs + len(source))
        of_pieces = np.where(is_copy.any(0), is_copy, of_pieces & (ours < len(source))[:, None])
        links = np.argwhere(of_pieces).astype(np.int16)
        if pair.is_synthetic:  # the tag of Caswell et al. (2019)
            ours = np.append(ours, END)
        examples.append(_Example(ours, theirs, links, ours >= len(source), pair.is_entry))
    return examples


def _one_pass(examples: Sequence[_Example], share: float, random: np.random.Generator) -> list[_Example]:
    """All sentences, and a sample of a large dictionary, which teaches no order and is in the hints."""
    sentences = [example for example in examples if not example.is_entry]
    entries = [example for example in examples if example.is_entry]
    if not (sentences and entries):
        return list(examples)
    count = math.ceil(len(entries) * share * _pieces(sentences) / _pieces(entries))
    return sentences + [entries[index] for index in random.permutation(len(entries))[:count]]


def _pieces(examples: Sequence[_Example]) -> int:
    return sum(len(example.source) + len(example.target) + 2 for example in examples)


def _groups(examples: Sequence[_Example], size: int, random: np.random.Generator) -> list[list[_Example]]:
    lengths = [(len(example.source) + 1, len(example.target) + 1) for example in examples]
    return batches_by_length(examples, lengths, size, random)


def _tensors(batch: _Batch, device: torch.device) -> tuple[Tensor, Tensor, Tensor]:
    """The inputs, the outputs, and whether each output piece is linked to each input piece."""
    examples = [_turned(example, batch.direction) for example in batch.examples]
    inputs = padded([[*example.source.tolist(), END] for example in examples], device)
    outputs = padded([[*example.target.tolist(), END] for example in examples], device)
    is_linked = np.zeros((*outputs.shape, inputs.shape[1]), bool)
    for row, example in zip(is_linked, examples, strict=True):
        row[example.links[:, 1], example.links[:, 0]] = True
    return inputs, outputs, torch.from_numpy(is_linked).to(device)


def _turned(example: _Example, direction: Direction) -> _Example:
    source, target, links, is_hint, _ = example
    if direction is Direction.TARGET_TO_SOURCE:
        places = np.cumsum(~is_hint) - 1  # a link to a hint goes to its word's last piece
        links = np.column_stack([links[:, 1], places[links[:, 0]]])
        return example._replace(source=target, target=source[~is_hint], links=links)
    if direction is Direction.RIGHT_TO_LEFT:
        links = np.column_stack([links[:, 0], len(target) - 1 - links[:, 1]])
        return example._replace(target=target[::-1], links=links)
    return example


def _training_loss(network: Transformer, batch: _Batch, recipe: Recipe) -> Tensor:
    inputs, outputs, is_linked = _tensors(batch, network.device)
    memory = network.encode(_with_words_dropped(inputs, recipe.word_dropout), batch.direction)
    decoded = network.decode_sentences(_with_words_dropped(outputs, recipe.word_dropout), memory)
    is_real = outputs != PADDING
    states, pieces = decoded.states[is_real], outputs[is_real]
    loss = network.smoothed_loss(states, pieces, batch.direction, recipe.label_smoothing)

    # Guided alignment (Chen et al. 2016): with little data, attention is slow to find the links itself.
    on_links = (decoded.links.float().softmax(-1) * is_linked).sum(-1)[is_linked.any(-1)]
    return (loss - recipe.guidance * (on_links + 1e-6).log().sum()) / len(pieces)


def _with_words_dropped(pieces: Tensor, rate: float) -> Tensor:
    is_dropped = torch.rand(pieces.shape, device=pieces.device) < rate
    return pieces.masked_fill(is_dropped & (pieces > END), UNKNOWN)


def _log_loss(network: Transformer, batch: _Batch) -> float:
    inputs, outputs, _ = _tensors(batch, network.device)
    states = network.decode_sentences(outputs, network.encode(inputs, batch.direction)).states
    logits = network.logits(states, batch.direction).flatten(0, 1)
    return float(functional.cross_entropy(logits, outputs.flatten(), ignore_index=PADDING, reduction="sum"))
